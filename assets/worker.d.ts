/** Declared by the worker's generated bindings. It instantiates the WebAssembly and runs its `main`. */
declare function wasm_bindgen(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
