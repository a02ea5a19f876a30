import type { Rule } from '@angular-devkit/schematics';
import { addApivalk } from './add-apivalk';
import { generator } from './workspace/generator';

export function init({ sourceRoot }: { sourceRoot: string }): Rule {
  return generator(sourceRoot, addApivalk);
}
