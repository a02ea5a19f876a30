import { ApivalkModule } from 'nestjs-apivalk';

export function ourModule(variant: string) {
  return ApivalkModule.forRoot(variant === 'prepared' ? { prepare: true } : {});
}
