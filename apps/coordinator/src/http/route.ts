import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import { jsonSchemaOf } from './openapi';
import { PROBLEM_TYPE } from './problems';

/** The prefix of every controller of the API. */
export const API = 'api/v1';

const ERRORS = {
  400: 'The request is not valid; `errors` has each cause',
  401: 'The bearer token is missing or wrong',
  403: 'Without a token, the Host or Origin is not this machine',
  404: 'There is no such experiment, or no such part of it',
  409: "The experiment's state or engine version does not allow this",
  413: 'The body is too large',
  503: 'A service that the coordinator needs is away',
};
type ErrorStatus = keyof typeof ERRORS;
const ERRORS_OF_EVERY_ROUTE: ErrorStatus[] = [400, 401, 403, 503];

export interface RouteDescription {
  summary: string;
  /** The default is 200, for a POST too. */
  status?: number;
  /** The JSON document of the answer. */
  returns?: z.ZodType;
  /** The media types of an answer that is text. */
  produces?: string[];
  /** Beyond 400, 401, 403 and 503, which any route may give. */
  errors?: ErrorStatus[];
}

/** Sets a route's status and puts it in the OpenAPI document, with the schemas of its `@Query` and `@Body`. */
export function Route({
  summary,
  status = 200,
  returns,
  produces = [],
  errors = [],
}: RouteDescription): MethodDecorator {
  const content = Object.fromEntries(produces.map((type) => [type, { schema: { type: 'string' } }]));
  // Swagger lets `standardSchema` replace all other content, so a route that has both lists its JSON itself.
  const json = returns && produces.length > 0 && { 'application/json': { schema: jsonSchemaOf(returns, 'output') } };
  const answer = produces.length > 0 ? { content: { ...json, ...content } } : { standardSchema: returns };
  const problem = { [PROBLEM_TYPE]: { schema: { $ref: '#/components/schemas/Problem' } } };
  return applyDecorators(
    HttpCode(status),
    ApiOperation({ summary }),
    ApiResponse({ status, description: summary, ...answer }),
    ...[...ERRORS_OF_EVERY_ROUTE, ...errors].map((code) =>
      ApiResponse({ status: code, description: ERRORS[code], content: problem }),
    ),
    declareParameters,
  );
}

/** Swagger reads a method's parameters only if it has the type metadata that tsc would emit, and esbuild does not. */
const declareParameters: MethodDecorator = (target, key, { value }) => {
  const types = Array.from({ length: (value as () => unknown).length }, () => String);
  Reflect.defineMetadata('design:paramtypes', types, target, key);
};
