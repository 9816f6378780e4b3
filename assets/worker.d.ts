/** Trunk generates this module. It loads the WebAssembly and runs its `main`. */
export default function start(): Promise<unknown>;
