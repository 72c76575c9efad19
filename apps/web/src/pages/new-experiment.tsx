import { fileOfRows } from '@tailrun/client';
import { localTime, type Example } from '@tailrun/documents';
import { useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { client } from '../api/session';
import { ExperimentForm } from '../editor/experiment-form';
import { useSettings, useTitle } from '../shell/address';
import { Loaded } from '../shell/loaded';
import { splitLongBook, toYaml } from '../ui/yaml';

export function NewExperimentPage(): ReactNode {
  useTitle('New experiment');
  const [{ example: exampleName, from }, change] = useSettings();
  const examples = useQuery({ queryKey: ['examples'], queryFn: () => client.examples(), staleTime: Infinity });
  const recent = useQuery({ queryKey: ['experiments', 'recent'], queryFn: () => client.experiments() });
  const original = useQuery({
    queryKey: ['experiment', from],
    queryFn: () => client.experiment(from ?? ''),
    enabled: from !== undefined,
  });

  const example = examples.data?.items.find(({ name }) => name === exampleName) ?? examples.data?.items.at(0);
  const source = from ? `from:${original.data?.id}` : `example:${example?.name}`;
  const past = new Map(
    [...(recent.data?.items ?? []), ...(original.data ? [original.data] : [])].map((one) => [one.id, one]),
  );
  const choose = (chosen: string): void => {
    const [kind, name] = chosen.split(/:(.*)/);
    change({ example: undefined, from: undefined, [kind]: name });
  };

  return (
    <>
      <header className="page-head">
        <h1>New experiment</h1>
        <span className="field">
          <label htmlFor="source">Start from</label>
          <select id="source" value={source} onChange={({ target }) => choose(target.value)}>
            <optgroup label="Examples">
              {examples.data?.items.map(({ name, description }) => (
                <option key={name} value={`example:${name}`}>
                  {description ? `${name} · ${description}` : name}
                </option>
              ))}
            </optgroup>
            <optgroup label="Past experiments">
              {[...past.values()].map(({ id, name, createdAt }) => (
                <option key={id} value={`from:${id}`}>
                  {name} · {localTime(createdAt)}
                </option>
              ))}
            </optgroup>
          </select>
        </span>
      </header>
      {from ? (
        <Loaded query={original} what="the experiment to copy">
          {({ spec }) => <CopyForm key={source} source={source} spec={spec} />}
        </Loaded>
      ) : (
        <Loaded query={examples} what="the examples">
          {() => (
            <ExperimentForm
              key={source}
              source={source}
              original={example ? editable(example) : ''}
              originalBook={example?.book && new File([example.book.text], example.book.name)}
            />
          )}
        </Loaded>
      )}
    </>
  );
}

function CopyForm({ source, spec }: { source: string; spec: Record<string, unknown> }): ReactNode {
  const copy = useMemo(() => {
    const { shown, rows } = splitLongBook(spec);
    return { original: toYaml(shown), originalBook: rows && fileOfRows(rows) };
  }, [spec]);
  return <ExperimentForm source={source} {...copy} />;
}

/** A file gives the experiment its name, and text sent from here has no file. Nor does this editor read a schema. */
function editable({ name, text }: Example): string {
  const plain = text.replace(/^# yaml-language-server:.*\n/m, '');
  return /^name:/m.test(plain) ? plain : plain.replace(/^(?=[a-z])/m, () => `name: ${name.split('/').at(-1)}\n`);
}
