// The types of `select-best/select-best.wasm` and `select-best/page.html`: plain files, with nothing to import by name.
export {};
