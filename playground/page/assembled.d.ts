// assemble.py writes assembled.js.
export const GALLERY: (Fields & {title: string, group: string})[];
export const ESCAPE_SCRIPT: string;
