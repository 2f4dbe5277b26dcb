// As much of Emscripten as imports.js and the worker use.

/** What the engine calls while it works. */
interface Page {
  /** Whether the page takes more. */
  write(bytes: Uint8Array): boolean;
  report(topic: number, bytes: Uint8Array): void;
  progress(bytes: Uint8Array): void;
  tick(): void;
}

interface Results {
  void: void;
  boolean: boolean;
  string: string;
  pointer: number;
}

/** Each gives the number of bytes that it has moved. */
interface StreamOperations {
  read?(stream: unknown, heap: Int8Array, at: number, bytes: number): number;
  write?(stream: unknown, heap: Int8Array, at: number, bytes: number): number;
}

interface Instance {
  connect(descriptor: number, operations: StreamOperations): void;
  ccall<R extends keyof Results>(
      name: string, result: R, types?: string[], values?: (string | number)[]): Results[R];
  FS: {
    chdir(path: string): void;
    getStream(descriptor: number): {tty?: unknown, stream_ops: StreamOperations};
    isFile(mode: number): boolean;
    lstat(path: string): {mode: number, size: number, mtime: Date};
    mkdir(path: string): void;
    readFile(path: string): Uint8Array<ArrayBuffer>;
    readdir(path: string): string[];
    symlink(target: string, path: string): void;
    unlink(path: string): void;
    utime(path: string, accessed: number, modified: number): void;
  };
}

declare function loadEngine(options: {page: Page, stdin(): number | null}): Promise<Instance>;

declare const FS: Instance["FS"];
declare const HEAPU8: Uint8Array;
declare const Module: {page: Page};
declare function abort(reason: string): never;
declare function addToLibrary(
    members: Record<string, string | string[] | ((...values: any[]) => unknown)>): void;
