/** Small things that many pages show. */
import { Check, ChevronRight, Copy, type LucideIcon } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import { Link } from "wouter";
import { urlOf } from "../api/client";
import { Button } from "./button";
import { formatAge, formatMoment } from "./format";
import type { Tone } from "./states";
import { useToast } from "./toasts";

export function Badge({
  tone = "neutral",
  icon: Icon,
  children,
}: {
  tone?: Tone;
  icon?: LucideIcon;
  children: ReactNode;
}): ReactNode {
  return (
    <span className={`badge tone-${tone}`}>
      {Icon && <Icon />}
      <span className="two-lines">{children}</span>
    </span>
  );
}

export function Logo({ provider, size = 36 }: { provider: string; size?: number }): ReactNode {
  const source = urlOf("getLogo", { provider, query: { size: 128 } });

  return <img className="logo" src={source} alt="" style={{ width: size, height: size }} />;
}

export function Tile({ icon: Icon }: { icon: LucideIcon }): ReactNode {
  return (
    <span className="tile">
      <Icon />
    </span>
  );
}

interface RowProps {
  lead?: ReactNode;
  title: ReactNode;
  subtitle?: ReactNode;
  /** With either of these the whole row is a control, so its children must not be. */
  href?: string;
  onClick?(): void;
  children?: ReactNode;
}

/** One line of a list. Put it in a `<div className="rows">`. */
export function Row({ lead, title, subtitle, href, onClick, children }: RowProps): ReactNode {
  const inside = (
    <>
      {lead}
      <span className="grow">
        <strong className="one-line">{title}</strong>
        {subtitle && <span className="quiet one-line">{subtitle}</span>}
      </span>
      {children}
      {(href || onClick) && <ChevronRight />}
    </>
  );

  if (href) {
    return (
      <Link href={href} className="row">
        {inside}
      </Link>
    );
  }

  return onClick ? (
    <button type="button" className="row" onClick={onClick}>
      {inside}
    </button>
  ) : (
    <div className="row">{inside}</div>
  );
}

/** Labels and their values. Empty ones are left out. */
export function Facts({ facts }: { facts: [label: string, value: ReactNode][] }): ReactNode {
  const shown = facts.filter(([, value]) => value || value === 0);
  if (shown.length === 0) return null;

  return (
    <dl className="facts">
      {shown.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function Age({ moment }: { moment: string }): ReactNode {
  return (
    <time dateTime={moment} title={formatMoment(moment)}>
      {formatAge(moment)}
    </time>
  );
}

/** A link to another site. An address that is not http(s) stays text. */
export function Outside({
  href,
  className,
  onOpen,
  children,
}: {
  href: string | undefined;
  onOpen?(): void;
  className?: string;
  children: ReactNode;
}): ReactNode {
  if (!href || !/^https?:\/\//i.test(href)) return children;

  return (
    <a href={href} className={className} target="_blank" rel="noopener noreferrer" onClick={onOpen}>
      {children}
    </a>
  );
}

/** A provider's own words, in which backticks mark code. */
export function Prose({ text }: { text: string }): ReactNode {
  return text
    .split("`")
    .map((piece, index) => (index % 2 === 1 ? <code key={index}>{piece}</code> : piece));
}

const COPIED_MS = 1_500;

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  const toast = useToast();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), COPIED_MS);
    } catch {
      toast("Could not copy. Select the text and copy it yourself.", "problem");
    }
  }

  return (
    <Button
      kind="plain"
      small
      icon={isCopied ? Check : Copy}
      label={isCopied ? "Copied" : `Copy ${label}`}
      onClick={copy}
    />
  );
}

/** Text to read exactly, or to copy. `label` says what it is: "the token". */
export function Code({
  text,
  label,
  heading,
}: {
  text: string;
  label: string;
  heading?: string;
}): ReactNode {
  return (
    <div className="code">
      {heading && <p className="code-heading">{heading}</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it may scroll, and a keyboard must be able to. */}
      <pre tabIndex={0}>{text}</pre>
      <CopyButton text={text} label={label} />
    </div>
  );
}
