import { type UseQueryResult, useMutation } from "@tanstack/react-query";
import { Fragment, type ReactNode } from "react";
import { ApiError } from "../api";
import type { ErrorBody } from "../contract";

/** A page that does one thing. */
export function Sheet({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <main className="narrow">
      <span className="brand">Patchbay</span>
      <h1>{title}</h1>
      {children}
    </main>
  );
}

export function Problem({ error }: { error?: Error | ErrorBody | null }): ReactNode {
  if (!error) return null;

  const body = error instanceof ApiError ? error.body : error;

  return (
    <p role="alert" className="problem">
      {body.message} {"suggestion" in body && body.suggestion}
    </p>
  );
}

export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T>;
  children: (data: T) => ReactNode;
}): ReactNode {
  return query.data === undefined ? <Problem error={query.error} /> : children(query.data);
}

interface ActionProps {
  run(): Promise<unknown>;
  /** A question to ask first. */
  confirm?: string;
  primary?: boolean;
  children: ReactNode;
}

/** A button that makes a request, and shows beside itself why that failed. */
export function Action({ run, confirm, primary, children }: ActionProps): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: run });

  return (
    <>
      <button
        type="button"
        className={primary ? "primary" : undefined}
        disabled={isPending}
        onClick={() => (!confirm || window.confirm(confirm)) && mutate()}
      >
        {children}
      </button>
      <Problem error={error} />
    </>
  );
}

/** One line of a list: what it is, a remark, and what can be done with it. */
export function Row({
  title,
  remark,
  children,
}: {
  title: string;
  remark?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <li className="row">
      <div>
        <p>{title}</p>
        <p className="quiet">{remark}</p>
      </div>
      <div className="actions">{children}</div>
    </li>
  );
}

/** A link or a token that the server will not show again. */
export function ShownOnce({ what, value }: { what: string; value?: string }): ReactNode {
  if (!value) return null;

  return (
    <div className="field" role="status">
      <p className="code">{value}</p>
      <p className="quiet">Copy this {what} now. It is not shown again.</p>
    </div>
  );
}

export function formatDay(time: string): string {
  return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });
}

/** Labelled values. One that is empty is left out. */
export function Facts({ facts }: { facts: Record<string, string | undefined> }): ReactNode {
  const given = Object.entries(facts).filter(([, value]) => value);

  return (
    <dl>
      {given.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function formatMoment(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
