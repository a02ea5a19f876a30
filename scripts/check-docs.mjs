// Compiles the TypeScript examples of each page as one module, and follows the pages' links. Arguments name some pages.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

/** Its examples are the files of an app, which the package check builds and runs. */
const TUTORIAL = join('docs', 'tutorial.md');

const everyPage = [...readdirSync('.'), ...readdirSync('docs', { recursive: true }).map((name) => join('docs', name))];
const pages = process.argv.length > 2 ? process.argv.slice(2) : everyPage.filter((path) => path.endsWith('.md'));
const read = (page) => readFileSync(page, 'utf8');

/** The page with all but its examples blanked out, so that line numbers stay. */
function examplesOf(page) {
  let inside = false;
  const lines = read(page)
    .split('\n')
    .map((line) => {
      if (!line.startsWith('```')) return inside ? line : '';
      inside = line === '```ts';
      return '';
    });
  return `${lines.join('\n')}\nexport {};`;
}

function typeFaults() {
  const { options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
  const examples = new Map(
    pages.filter((page) => page !== TUTORIAL).map((page) => [resolve(`${page}.ts`), examplesOf(page)]),
  );
  const host = ts.createCompilerHost(options);
  const readFile = host.readFile;
  host.readFile = (path) => examples.get(resolve(path)) ?? readFile(path);
  const declarations = ts.sys.readDirectory('lib', ['.d.ts']);
  const program = ts.createProgram([...examples.keys(), ...declarations], options, host);
  return [...examples.keys()]
    .flatMap((path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path)))
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, host).replace('.md.ts', '.md').trimEnd());
}

function linkFaults(page) {
  const prose = read(page).replace(/^```[^]*?^```/gm, '');
  return [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    const found = existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
    return found ? [] : `${page}: ${link.slice(1)} leads nowhere`;
  });
}

function anchorsOf(page) {
  return [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

const faults = [...typeFaults(), ...pages.flatMap(linkFaults)];
console.log(faults.join('\n') || `The examples and links of ${pages.length} pages hold.`);
process.exitCode = faults.length > 0 ? 1 : 0;
