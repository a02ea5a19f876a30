// API Extractor sees one entry point at a time, and so cannot tell a forgotten type from one that another exports.
import { dirname, relative, sep } from 'node:path';
import ts from 'typescript';

/** Describes each of the package's own types that the exports of some declaration files lead to, but do not hold. */
export function forgottenExports(entryFiles) {
  const program = ts.createProgram(entryFiles, { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] });
  const checker = program.getTypeChecker();
  const root = dirname(entryFiles[0]);
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const isOwn = ({ fileName }) =>
    !relative(root, fileName)
      .split(sep)
      .some((part) => part === '..' || part === 'node_modules');

  const reached = new Set(
    entryFiles.flatMap((file) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(resolved),
    ),
  );
  const forgotten = [];

  function visit(node, user) {
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return;
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node)
        ? node.expression
        : ts.isImportTypeNode(node) && node.qualifier;
    const found = name && checker.getSymbolAtLocation(name);
    const symbol = found && resolved(found);
    const file = symbol?.declarations?.[0]?.getSourceFile();
    if (file && isOwn(file) && !(symbol.flags & ts.SymbolFlags.TypeParameter) && !reached.has(symbol)) {
      reached.add(symbol);
      if (!isPartOfAlias(symbol, user))
        forgotten.push(`${user.name} mentions ${symbol.name} of ${relative(root, file.fileName)}`);
    }
    ts.forEachChild(node, (child) => visit(child, user));
  }

  for (const symbol of reached) for (const declaration of symbol.declarations ?? []) visit(declaration, symbol);
  return forgotten;
}

/** Whether a type only serves to spell a type alias out: its file keeps it to itself, or the alias exports it under its name. */
function isPartOfAlias({ name, declarations: [declaration] }, user) {
  const isExported = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export;
  return user.flags & ts.SymbolFlags.TypeAlias && (!isExported || name === user.name);
}
