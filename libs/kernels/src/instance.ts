import { wasmBase64 } from '../generated/wasm';

const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(wasmBase64, 'base64')));

export const memory = exports.memory as WebAssembly.Memory;
export const kernels = exports as Record<string, (...values: number[]) => number>;
