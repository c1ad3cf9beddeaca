import type { ValidateFunction } from 'ajv';

/** `schema/config.schema.json`, compiled by ajv during the build. */
export const validate: ValidateFunction;
