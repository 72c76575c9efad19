export { referenceCase, referenceCases, type ReferenceCase } from './reference-cases';
