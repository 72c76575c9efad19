// An estimator whose outputs have awkward names, and one of which only some runs give.
import { defineEstimator } from 'tailrun';

export default defineEstimator({
  type: 'named',
  run({ random }) {
    const [z] = random.normals(1);
    const outputs = {
      'delta.10': { estimate: 10 + z, stdError: 1 },
      'delta.2': { estimate: -2 + z, stdError: 1 },
      'model.kappa': { estimate: 3 },
      constructor: { estimate: z * 1e307, stdError: 1e308 },
      '=<img src=x onerror=alert(1)>, "a"': { estimate: 7 },
      ...(z > 0 && { sometimes: { estimate: z } }),
    };
    return { estimate: 1 + z / 100, outputs };
  },
});
