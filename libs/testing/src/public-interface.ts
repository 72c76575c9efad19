// Every name on which a user's program can rely, one to a line. A release keeps its list, and later ones may only add to it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Child } from './child';

interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

interface Message {
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  parameters?: { name: string; schema?: Schema }[];
  requestBody?: Message;
  responses: Record<string, Message>;
}

interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components?: { schemas?: Record<string, Schema> };
}

/** `dist` is the folder of a build, and `url` that of its running coordinator, which needs no token. */
export async function publicInterface(dist: string, url: string): Promise<string[]> {
  const library: object = await import(pathToFileURL(join(dist, 'index.js')).href);
  const api = (await (await fetch(`${url}/api/openapi.json`)).json()) as OpenApi;
  const metrics = await (await fetch(`${url}/metrics`)).text();
  const names = [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...(await commandsOf(join(dist, 'tailrun.js'))),
    ...routesOf(api),
    ...matches(metrics, /^# TYPE (tailrun_\w+ \w+)$/gm).map((metric) => `metric ${metric}`),
  ];
  return [...new Set(names)].sort();
}

function matches(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, first]) => first);
}

async function commandsOf(program: string): Promise<string[]> {
  const helpOf = async (...command: string[]): Promise<string> =>
    (await new Child(process.execPath, [program, ...command, '--help']).exited).stdout;
  const overview = await helpOf();
  const names = matches(overview, /^ {2}(TAILRUN_\w+)/gm).map((variable) => `variable ${variable}`);
  for (const command of matches(overview, /^ {2}(?!tailrun |help )([a-z]+) /gm)) {
    names.push(...['', ...optionsIn(await helpOf(command))].map((option) => `tailrun ${command} ${option}`.trim()));
  }
  return names;
}

/** Each option, and each with every one of its choices. */
function optionsIn(help: string): string[] {
  return matches(help, /^ {2}(?:-\w, )?(--.*(?:\n {3,}.*)*)/gm).flatMap((entry) => {
    const [option] = entry.split(' ');
    const choices = /choices:((?:\s+"[^"]*",?)+)/.exec(entry)?.[1] ?? '';
    return [option, ...matches(choices, /"([^"]*)"/g).map((choice) => `${option} ${choice}`)];
  });
}

function routesOf({ paths, components }: OpenApi): string[] {
  const fieldsOf = (schema: Schema | undefined, path: string): string[] => {
    if (!schema) return [path];
    if (schema.$ref) return fieldsOf(components?.schemas?.[schema.$ref.split('/').at(-1) as string], path);
    const { properties = {}, additionalProperties, items, anyOf = [], oneOf = [] } = schema;
    const inner = [
      ...Object.entries(properties).flatMap(([name, field]) => fieldsOf(field, `${path}.${name}`)),
      ...(typeof additionalProperties === 'object' ? fieldsOf(additionalProperties, `${path}.*`) : []),
      ...(items ? fieldsOf(items, `${path}[]`) : []),
      ...[...anyOf, ...oneOf].flatMap((form) => fieldsOf(form, path)),
      ...(schema.enum ?? []).map((value) => `${path} = ${value}`),
    ];
    return inner.length > 0 ? inner : [schema.type ? `${path}: ${schema.type}` : path];
  };
  const contentOf = ({ content = {} }: Message = {}, path: string): string[] =>
    Object.entries(content).flatMap(([type, { schema }]) => fieldsOf(schema, `${path} ${type} `));

  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [], requestBody, responses }]) => {
      const route = `${method.toUpperCase()} ${path}`;
      const successes = Object.entries(responses).filter(([status]) => status.startsWith('2'));
      return [
        ...parameters.flatMap(({ name, schema }) => fieldsOf(schema, `${route} ${name}`)),
        ...contentOf(requestBody, `${route} takes`),
        ...successes.flatMap(([status, answer]) => [`${route} ${status}`, ...contentOf(answer, `${route} ${status}`)]),
      ].map((name) => name.trim());
    }),
  );
}
