// What the body of a submission may be: an experiment file, or a form with the parts `experiment` and `book`.
import {
  InvalidInput,
  LIMITS,
  loadExperiment,
  planExperiment,
  readExperiment,
  type Plan,
  type PlannedPoint,
  type PlanOptions,
  type PointList,
} from '@tailrun/experiment';
import type { PricingOptions } from '@tailrun/pricing';
import { PackedList } from './packed-list';

export interface Upload {
  body?: Buffer;
  contentType?: string;
}

/** The file reader knows lines and repeated keys, but is many times slower than JSON.parse. */
const LARGE_BODY_BYTES = 256 * 1024;

export type PackedPlan = Omit<Plan, 'points'> & { points: PointList };

export async function planUpload(upload: Upload, { plugins }: PricingOptions): Promise<PackedPlan> {
  const points = new PackedList<PlannedPoint>();
  return { ...(await planBody(upload, { plugins, into: points })), points };
}

async function planBody({ body = Buffer.alloc(0), contentType = '' }: Upload, options: PlanOptions): Promise<Plan> {
  if (/^multipart\/form-data/i.test(contentType)) return planForm(await formOf(body, contentType), options);
  const json = body.length > LARGE_BODY_BYTES ? tryJson(body) : undefined;
  return json === undefined ? readExperiment(body, options) : planExperiment(json, options);
}

function tryJson(body: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch {
    return undefined;
  }
}

function formOf(body: Buffer, contentType: string): Promise<FormData> {
  const response = new Response(body as Uint8Array<ArrayBuffer>, { headers: { 'content-type': contentType } });
  return response.formData().catch(() => {
    throw new InvalidInput([{ message: 'The body is not the multipart form that its content type says.' }]);
  });
}

/** The book of a form takes the place of any that its experiment names. No path is ever opened. */
async function planForm(form: FormData, options: PlanOptions): Promise<Plan> {
  const [experiment, book] = [form.get('experiment'), form.get('book')];
  if (experiment === null) throw new InvalidInput([{ message: 'The form needs a part named experiment.' }]);
  const name = book instanceof File ? book.name : '';
  const file =
    book === null ? undefined : { name: name.slice(0, LIMITS.nameLength) || 'book', bytes: await bytesOf(book) };
  return loadExperiment(await bytesOf(experiment), async () => file, options);
}

async function bytesOf(part: string | Blob): Promise<Uint8Array> {
  return typeof part === 'string' ? Buffer.from(part) : new Uint8Array(await part.arrayBuffer());
}
