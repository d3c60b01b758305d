// The types of `select-best/select-best.wasm`: a file to fetch or compile for `init`, with nothing to import by name.
export {};
