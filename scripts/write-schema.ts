// Writes the JSON Schema of experiment files beside the examples, so that it goes wherever they are copied.
import { writeFileSync } from 'node:fs';
import { experimentJsonSchema } from '@tailrun/experiment';

writeFileSync('examples/experiment.schema.json', `${JSON.stringify(experimentJsonSchema(), null, 2)}\n`);
