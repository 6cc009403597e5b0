import type { Parser, SyntaxNode } from '@lezer/common';
import type { Definition } from './definition.ts';
import { type Language, languageOf } from './language.ts';
import { lineFinder } from './line-finder.ts';

const FUNCTIONS =
  /^(?:(?:Ambient)?FunctionDeclaration|(?:Method|(?:Compact)?Constructor)Declaration|FunctionDefinition|(?:Function|Method)Decl|FunctionItem|MacroDefinition)$/;
const TYPES =
  /^(?:(?:Class|Interface|Enum|Record|TypeAlias|AnnotationType)Declaration|ClassDefinition|TypeSpec|(?:Struct|Enum|Trait|Type|Union)Item)$/;
const BINDINGS =
  /^(?:Variable(?:Declaration|Declarator)|Property(?:Declaration)?|Assign(?:mentExpression|Statement)|(?:Const|Var)Spec|VarDecl|(?:Const|Static)Item|LetDeclaration)$/;
const NAMES = /^(?:(?:Variable|Type|(?:Private)?Property)?Definition|(?:Def|Field)Name|(?:Bound|Type)Identifier)$/;
const LAMBDAS = /^(?:ArrowFunction|(?:Function|Lambda|Closure)Expression|FunctionLiteral)$/;
/** Calls that make a function of a function, unlike `map` or `setTimeout`. */
const WRAPPERS = /(?:memo|forwardRef|useCallback|debounce|throttle|observer|[hH]andler|\bwith[A-Z]\w*)(?:<.*)?$/s;
/** Nodes that may stand between the file and a top-level value. */
const TOP_LEVEL = /^(?:(?:Export|Ambient)Declaration|(?:Const|Var)Decl|SpecList|DeclarationList|ModItem)$/;

interface File {
  language: Language;
  text: string;
}

type Found = Pick<Definition, 'name' | 'kind'> & { from: number; to: number };

/** The outline by a real parser, if the language has one. `clean` is false after a syntax error. */
export function parseOutline(path: string, text: string): { definitions: Definition[]; clean: boolean } | undefined {
  const language = languageOf(path);
  const parser = parserFor(language, path);
  if (!parser) return undefined;
  const file = { language, text };
  const lineAt = lineFinder(text);
  const definitions: Definition[] = [];
  let clean = true;
  const cursor = parser.parse(text).cursor();
  do {
    if (cursor.type.isError) clean = false;
    for (const { name, kind, from, to } of definedBy(cursor, file)) {
      // A Python body takes in the blank lines after it.
      const end = from + text.slice(from, to).trimEnd().length - 1;
      definitions.push({ name, kind, line: lineAt(from), endLine: lineAt(Math.max(from, end)) });
    }
  } while (cursor.next());
  return { definitions, clean };
}

/** A grammar builds its tables when it is loaded, so each is required at first use. */
function parserFor(language: Language, path: string): Parser | undefined {
  switch (language) {
    case 'javascript': {
      if (!/\.[cm]?[jt]sx?$/i.test(path)) return undefined;
      const dialect = /\.tsx$/i.test(path) ? 'ts jsx' : /ts$/i.test(path) ? 'ts' : 'jsx';
      return (require('@lezer/javascript') as typeof import('@lezer/javascript')).parser.configure({ dialect });
    }
    case 'python':
      return (require('@lezer/python') as typeof import('@lezer/python')).parser;
    case 'go':
      return (require('@lezer/go') as typeof import('@lezer/go')).parser;
    case 'java':
      return (require('@lezer/java') as typeof import('@lezer/java')).parser;
    case 'rust':
      return (require('@lezer/rust') as typeof import('@lezer/rust')).parser;
    default:
      return undefined;
  }
}

function definedBy(at: { name: string; node: SyntaxNode }, file: File): Found[] {
  if (BINDINGS.test(at.name)) return boundBy(at.node, file);
  if (at.name === 'ExportDeclaration' && childrenOf(at.node).some((child) => isFunction(child, file))) {
    return [{ name: 'default', kind: 'function', from: at.node.from, to: at.node.to }];
  }
  const kind = FUNCTIONS.test(at.name) ? 'function' : TYPES.test(at.name) ? 'type' : undefined;
  if (!kind) return [];
  const { node } = at;
  const name = nameOf(node, file) ?? (node.parent?.name === 'ExportDeclaration' ? 'default' : undefined);
  const from = /^(?:DecoratedStatement|AttributeItem)$/.test(node.parent?.name ?? '') ? node.parent?.from : undefined;
  return name ? [{ name, kind, from: from ?? node.from, to: node.to }] : [];
}

function nameOf(node: SyntaxNode, file: File): string | undefined {
  const children = childrenOf(node);
  const name =
    children.find((child) => NAMES.test(child.name)) ??
    children.find((child) => /^(?:VariableName|Identifier)$/.test(child.name));
  return name && textOf(name, file);
}

/** One statement can bind several names, as in `const a = 1, b = () => 2`. */
function boundBy(node: SyntaxNode, file: File): Found[] {
  const children = childrenOf(node);
  const assigns = node.name.startsWith('Assign');
  const target = children[0]?.name === 'MemberExpression' && file.language === 'javascript';
  const names = assigns
    ? [target ? children[0]?.lastChild : children[0]].filter((name) =>
        /^(?:Variable|Property)Name$/.test(name?.name ?? ''),
      )
    : children.filter((child) => NAMES.test(child.name) && child.name !== 'TypeIdentifier');
  return names.flatMap((name, index): Found[] => {
    if (!name) return [];
    const until = names[index + 1]?.from ?? node.to;
    const own = children.filter((child) => child.from >= name.from && child.to <= until && child.name !== ',');
    const callable = own.some((child) => child.name === 'ParamList' || isFunction(child, file));
    const kind = callable ? 'function' : own.some((child) => child.name === 'ClassExpression') ? 'type' : 'value';
    if (kind === 'value' && !isTopLevel(node, file)) return [];
    return [{ name: textOf(name, file), kind, from: index === 0 ? node.from : name.from, to: own.at(-1)?.to ?? until }];
  });
}

function isFunction(node: SyntaxNode, file: File): boolean {
  if (LAMBDAS.test(node.name)) return true;
  // The grammar reads `async <T>(x) => …` as a comparison.
  if (node.name === 'BinaryExpression') return /^async\s*</.test(textOf(node, file));
  if (node.name !== 'CallExpression' || !node.firstChild || !node.lastChild) return false;
  const wraps = WRAPPERS.test(textOf(node.firstChild, file));
  return wraps && childrenOf(node.lastChild).some((argument) => isFunction(argument, file));
}

function isTopLevel(node: SyntaxNode, file: File): boolean {
  // Java has nothing outside a class, so its constants count.
  if (node.parent?.name === 'ConstantDeclaration') return true;
  if (node.parent?.name === 'FieldDeclaration') return /\bstatic\b/.test(modifiersOf(node.parent, file));
  return ancestorsOf(node).every((above) => above.type.isTop || TOP_LEVEL.test(above.name));
}

function modifiersOf(node: SyntaxNode, file: File): string {
  const modifiers = node.getChild('Modifiers');
  return modifiers ? textOf(modifiers, file) : '';
}

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

function ancestorsOf(node: SyntaxNode): SyntaxNode[] {
  const ancestors: SyntaxNode[] = [];
  for (let above = node.parent; above; above = above.parent) ancestors.push(above);
  return ancestors;
}

function textOf(node: SyntaxNode, file: File): string {
  return file.text.slice(node.from, node.to);
}
