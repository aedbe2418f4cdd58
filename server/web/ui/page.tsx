import { ChevronLeft } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import mark from "../icon.svg";

interface PageProps {
  title: string;
  subtitle?: ReactNode;
  /** Before the title, such as a logo. */
  lead?: ReactNode;
  actions?: ReactNode;
  back?: { href: string; label: string };
  narrow?: boolean;
  children?: ReactNode;
}

export function Page({
  title,
  subtitle,
  lead,
  actions,
  back,
  narrow,
  children,
}: PageProps): ReactNode {
  return (
    <div className={narrow ? "page narrow" : "page"}>
      <title>{`${title} · Patchbay`}</title>

      <div className="page-head">
        {back && (
          <Link href={back.href} className="back">
            <ChevronLeft />
            {back.label}
          </Link>
        )}
        <div className="line">
          {lead}
          <h1 className="grow two-lines">{title}</h1>
          {actions}
        </div>
        {subtitle && <p className="quiet">{subtitle}</p>}
      </div>

      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, actions, children }: SectionProps): ReactNode {
  return (
    <section className="stack" aria-label={title}>
      <div className="line">
        <h2 className="grow">{title}</h2>
        {actions}
      </div>
      {children}
    </section>
  );
}

/** A page outside the shell, for one task. */
export function StandalonePage({
  title,
  children,
}: {
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <main className="lone">
      <title>{`${title} · Patchbay`}</title>
      <Link href="/" className="brand">
        <Mark />
        Patchbay
      </Link>
      <h1>{title}</h1>
      {children}
    </main>
  );
}

export function Mark(): ReactNode {
  return <img src={mark} alt="" width={28} height={28} />;
}
