// What we use of Pyodide, which the build downloads.

export interface Pyodide {
  runPython(code: string): string;
  unpackArchive(archive: ArrayBuffer | Uint8Array, format: "zip", to: { extractDir: string }): void;
  pyimport<Module>(name: string): Module;
}

export interface PyodideModule {
  loadPyodide(options?: {
    indexURL: string;
    createPyodideModule: unknown;
    env: Record<string, string>;
  }): Promise<Pyodide>;
}
