import ts from 'typescript';
import { GeneratorError } from '../generator-error';
import { parse } from './parse';

/** The file's text with a named import, which joins an existing import of that module. */
export function addImport(path: string, text: string, name: string, from: string): string {
  const file = parse(path, text);
  const imports = file.statements.filter(ts.isImportDeclaration);
  const named = imports.flatMap(({ importClause, moduleSpecifier }) => {
    const bindings = importClause?.namedBindings;
    if (!bindings || !ts.isNamedImports(bindings)) return [];
    const isSame = (moduleSpecifier as ts.StringLiteral).text.replace(/\.js$/, '') === from.replace(/\.js$/, '');
    return [{ elements: bindings.elements, fits: isSame && !importClause.isTypeOnly }];
  });

  const present = named.find(({ elements }) => elements.some((element) => element.name.text === name));
  if (present?.fits) return text;
  if (present || file.statements.some((statement) => ts.isClassDeclaration(statement) && statement.name?.text === name))
    throw new GeneratorError(`${path} already has another ${name}. Rename that, or choose another name.`);

  const sibling = named.find(({ fits }) => fits)?.elements.at(-1);
  if (sibling) return `${text.slice(0, sibling.end)}, ${name}${text.slice(sibling.end)}`;

  const line = `import { ${name} } from '${from}';`;
  const packages = imports.filter(({ moduleSpecifier }) => !/^['"]\./.test(moduleSpecifier.getText()));
  const last = (from.startsWith('.') ? undefined : packages.at(-1)) ?? imports.at(-1);
  if (!last) return `${line}\n${text}`;
  const end = ts.getTrailingCommentRanges(text, last.end)?.at(-1)?.end ?? last.end;
  return `${text.slice(0, end)}\n${line}${text.slice(end)}`;
}
