/** One program that a command line would run, with its words expanded as far as they can be known. */
export interface Invocation {
  /** Without its folder. Empty for a bare redirection. */
  name: string;
  args: string[];
  cwd: string;
  /** The targets of its output redirections. */
  redirects: string[];
  stdin?: string;
  /** Whether success of the whole line proves that this succeeded. */
  exposed: boolean;
  /** Run by `find` or `xargs`, over any number of files. */
  sweeping?: boolean;
  /** On another machine or in a container, where this project's paths mean nothing. */
  remote?: boolean;
  /** A function that starts copies of itself. */
  selfSpawning?: boolean;
}

/** The command is too large, too deep or too broken to judge. */
export class Unreadable extends Error {}

export interface Options {
  /** Each short flag alone ("-r", "-f" from "-rf"), and each long one without its value. */
  flags: Set<string>;
  values: Map<string, string[]>;
  operands: string[];
  /** The operands after `--`. */
  afterDashes: string[];
}

/** Reads arguments as getopt does. `valued` lists the flags that take a value. A wrapper's flags end at an operand. */
export function readOptions(args: readonly string[], valued = '', stopAtOperand = false): Options {
  const takesValue = new Set(valued.split(' '));
  const options: Options = { flags: new Set(), values: new Map(), operands: [], afterDashes: [] };
  const note = (flag: string, value?: string): void => {
    options.flags.add(flag);
    if (value !== undefined) options.values.set(flag, [...(options.values.get(flag) ?? []), value]);
  };
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] as string;
    if (arg === '--') {
      options.afterDashes = args.slice(at + 1);
      options.operands = options.operands.concat(options.afterDashes);
      break;
    }
    if (arg.startsWith('--')) {
      const equals = arg.indexOf('=');
      if (equals > 0) note(arg.slice(0, equals), arg.slice(equals + 1));
      else note(arg, takesValue.has(arg) ? args[++at] : undefined);
    } else if (arg.startsWith('-') && arg.length > 1) {
      for (let letter = 1; letter < arg.length; letter++) {
        const flag = `-${arg[letter]}`;
        note(flag, takesValue.has(flag) ? arg.slice(letter + 1) || args[++at] : undefined);
        if (takesValue.has(flag)) break;
      }
    } else if (stopAtOperand) {
      options.operands = args.slice(at);
      break;
    } else options.operands.push(arg);
  }
  return options;
}

/** Whether any of these flags was given. Git and GNU tools accept a long one cut short, such as `--har`. */
export function hasFlag({ flags }: Options, ...names: string[]): boolean {
  return names.some((name) => flags.has(name) || [...flags].some((flag) => flag.length > 3 && name.startsWith(flag)));
}

export function valuesOf({ values }: Options, ...names: string[]): string[] {
  return names.flatMap((name) => values.get(name) ?? []);
}
