import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "wouter";
import { type ActionOptions, useAction } from "./use-action";

export interface Look {
  kind?: "primary" | "danger" | "plain";
  small?: boolean;
  icon?: LucideIcon;
  /** Names a button that has only an icon. */
  label?: string;
}

function classOf({ kind, small, label }: Look): string {
  return ["button", kind, small && "small", label && "icon"].filter(Boolean).join(" ");
}

type ButtonProps = Look & ComponentProps<"button"> & { isBusy?: boolean };

/** While busy it keeps the focus, which a disabled button would lose. */
export function Button({
  kind,
  small,
  icon: Icon,
  label,
  isBusy,
  children,
  onClick,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={classOf({ kind, small, label })}
      aria-label={label}
      title={label}
      aria-disabled={isBusy || undefined}
      onClick={(event) => (isBusy ? event.preventDefault() : onClick?.(event))}
      {...rest}
    >
      {isBusy ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

/** A button that changes something through the API. A failure is shown in a toast. */
export function ActionButton({
  run,
  confirm,
  done,
  ...rest
}: ButtonProps & ActionOptions & { run(): Promise<unknown> }): ReactNode {
  const { act, isPending } = useAction();

  return <Button {...rest} isBusy={isPending} onClick={() => act(run, { confirm, done })} />;
}

export function LinkButton({
  href,
  children,
  ...look
}: Look & { href: string; children?: ReactNode }): ReactNode {
  const { icon: Icon, label } = look;

  return (
    <Link href={href} className={classOf(look)} aria-label={label} title={label}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}
