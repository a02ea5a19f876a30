/** The few parts of Swagger UI's React and immutable collections that this plug-in uses. */
interface Entry {
  get<T = string | undefined>(key: string): T;
  set(key: string, value: unknown): Entry;
  isEmpty(): boolean;
}
interface Entries {
  toArray(): Entry[];
}
interface Folds {
  readonly parameters: Entry[];
  readonly open: readonly string[];
  readonly setOpen: (groups: readonly string[]) => void;
}
interface React {
  Fragment: unknown;
  createElement(this: void, type: unknown, props: object | null, ...children: unknown[]): unknown;
  createContext(initial: undefined): { Provider: unknown };
  useContext(context: object): Folds | undefined;
  useState<T>(initial: T): [T, (value: T) => void];
}

/** A Swagger UI plug-in. Its source text is sent to the browser, so it must use nothing outside itself. */
export function foldParameters({ React }: { React: React }): object {
  const element = React.createElement;
  const context = React.createContext(undefined);

  const parameters = (Table: unknown) => (props: { parameters: Entries }) => {
    const [open, setOpen] = React.useState<readonly string[]>([]);
    const value: Folds = { parameters: props.parameters.toArray(), open, setOpen };
    return element(context.Provider, { value }, element(Table, props));
  };

  const parameterRow = (Row: unknown) => (props: { rawParam: Entry; param: Entry }) => {
    const folds = React.useContext(context);
    const group = props.rawParam.get('x-group');
    if (!folds || !group) return element(Row, props);

    const names = folds.parameters
      .filter((other) => other.get('x-group') === group)
      .map((other) => other.get<string>('name'));
    const isOpen = folds.open.includes(group);
    const onClick = () =>
      folds.setOpen(isOpen ? folds.open.filter((other) => other !== group) : [...folds.open, group]);
    const members = new Set(names.map((name) => /[^.[\]]+(\.[^[]+)?/.exec(name.slice(group.length))?.[0]));
    const label = `${isOpen ? '▾' : '▸'} ${group}: ${[...members].join(', ')}`;
    const button = element('button', { type: 'button', 'aria-expanded': isOpen, onClick }, label);
    // A parameter that has a value stays visible, because it will be sent.
    const value = props.param.get<string | Entry | undefined>('value');
    const isFilled = typeof value === 'object' ? value?.isEmpty() === false : Boolean(value);
    return element(
      React.Fragment,
      null,
      names[0] === props.rawParam.get('name') &&
        element('tr', { className: 'apivalk-fold' }, element('td', { colSpan: 2 }, button)),
      (isOpen || isFilled) && element(Row, props),
    );
  };

  // A public route lists its optional credentials, for which Swagger UI would show a padlock.
  const OperationSummary = (Summary: unknown) => (props: { operationProps: Entry }) => {
    const requirements = props.operationProps.get<Entries | undefined>('security')?.toArray();
    const isPublic = requirements?.some((requirement) => requirement.isEmpty());
    return element(
      Summary,
      isPublic ? { ...props, operationProps: props.operationProps.set('security', null) } : props,
    );
  };

  return { wrapComponents: { parameters, parameterRow, OperationSummary } };
}
