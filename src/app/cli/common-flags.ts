// For the flags that only the command line has.

export interface OutputFlags {
  readonly out?: string;
  readonly json?: true;
}
