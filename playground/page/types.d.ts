// What the page's modules and the worker pass to each other.

/** What the user can type and choose, and so what a link or an example holds. */
interface Fields {
  syntax: string;
  program: string;
  input: string;
  entry: string;
}

/** What to do. With a program, a new session starts. */
interface Task {
  program?: string;
  entry?: string;
  /** Whether an unfinished entry is handed back, and not reported as an error. */
  mayGoOn?: boolean;
  changesSyntax?: boolean;
  /** The file in which to record a replay. */
  replay?: string;
}

interface Settings {
  syntax: string;
  input: string;
  megabytes: number;
}

/** `lease` is the address of a blob. The worker stops when it is revoked. */
type Order = Task & Settings & {lease: string};

interface Answer {
  prompt?: string;
  files?: WrittenFile[];
  incomplete?: boolean;
  /** Why the session is gone. */
  lost?: string;
}

interface WrittenFile {
  name: string;
  /** Null if it is too large. */
  bytes: Uint8Array<ArrayBuffer> | null;
}

/** Some output. Its kind is a class in style.css. */
interface Piece {
  kind: string;
  text: string;
}

/** A message from the worker. */
interface News {
  pieces?: Piece[];
  progress?: string;
  done?: Answer;
  crash?: string;
}
