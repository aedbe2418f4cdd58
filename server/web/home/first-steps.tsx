import { Check, ChevronRight, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { useAccounts, useApi, useProviders, useTools } from "../api/queries";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { toolLabel } from "../ui/format";
import { Logo } from "../ui/parts";
import { firstTool } from "./first-tool";

interface Step {
  title: string;
  text: string;
  href: string;
  action: string;
  isDone: boolean;
}

const LOGOS_SHOWN = 30;

/** The onboarding checklist. It disappears when it is complete or dismissed. */
export function FirstSteps({
  hasCalled,
  hasChatted,
}: {
  hasCalled: boolean;
  hasChatted: boolean;
}): ReactNode {
  const { id } = useHere().scene;
  const key = `patchbay.firstSteps.${id}`;
  const [isDismissed, setDismissed] = useState(localStorage.getItem(key) !== null);

  const providers = useProviders().data;
  const accounts = useAccounts(id).data;
  const tools = useTools(id).data?.items;
  const tokens = useApi("listTokens", { id }).data?.items;
  const pinned = useApi("listAssets", { id, query: { kind: "pinned", limit: 1 } }).data?.items;

  if (isDismissed || !providers || !accounts || !tools || !tokens || !pinned) return null;

  const tool =
    firstTool(
      tools,
      accounts.map(({ provider }) => provider),
    ) ??
    firstTool(
      tools,
      providers.map(({ id }) => id),
    );

  const steps: Step[] = [
    {
      title: "Connect a service",
      text: "Its credential is stored encrypted, and no AI sees it.",
      href: "/connect",
      action: "View integrations",
      isDone: accounts.length > 0,
    },
    {
      title: "Run a tool",
      text: "See exactly what an AI would get.",
      href: tool ? `/tools/${tool.name}` : "/tools",
      action: tool ? `Try “${toolLabel(tool)}”` : "View tools",
      isDone: hasCalled,
    },
    {
      title: "Pin what matters",
      text: "An AI can then name it, and you see its health.",
      href: "/assets",
      action: "Pin assets",
      isDone: pinned.length > 0,
    },
    {
      title: "Chat with your tools",
      text: "Use any model. Tools that delete, spend or send ask for your approval.",
      href: "/chat",
      action: "Start a chat",
      isDone: hasChatted,
    },
    {
      title: "Use them in your own AI app",
      text: "Every scene is an MCP server.",
      href: "/settings/mcp",
      action: "Set up a client",
      isDone: tokens.some(({ lastUsedAt }) => lastUsedAt),
    },
  ];

  const next = steps.find(({ isDone }) => !isDone);
  if (!next) return null;

  const featured = providers
    .filter(({ connectMethods, status }) => connectMethods.length > 0 && status === "active")
    .sort((a, b) => b.tools.length - a.tools.length)
    .slice(0, LOGOS_SHOWN)
    .sort((a, b) => a.name.localeCompare(b.name));

  function dismiss(): void {
    localStorage.setItem(key, "dismissed");
    setDismissed(true);
  }

  return (
    <section className="first-steps" aria-label="First steps">
      <div className="first-steps-head">
        <div className="grow">
          <h2>Give an AI your services, on your terms</h2>
          <p className="quiet">
            {steps.filter(({ isDone }) => isDone).length} of {steps.length} steps done
          </p>
        </div>
        {hasCalled && (
          <Button kind="plain" small icon={X} label="Hide the first steps" onClick={dismiss} />
        )}
      </div>

      <ol>
        {steps.map((step, index) => (
          <li
            key={step.title}
            className={step.isDone ? "step done" : "step"}
            aria-current={step === next && "step"}
          >
            <span className="step-mark">
              {step.isDone ? <Check role="img" aria-label="Done" /> : index + 1}
            </span>

            {step === next ? (
              <div className="step-body">
                <div>
                  <h3>{step.title}</h3>
                  <p className="quiet">{step.text}</p>
                </div>
                {index === 0 && (
                  <div className="featured-services">
                    {featured.map(({ id, name }) => (
                      <Link key={id} href={`/connect/${id}?connect=first`} className="featured">
                        <Logo provider={id} size={40} />
                        <span className="two-lines">{name}</span>
                      </Link>
                    ))}
                  </div>
                )}
                <LinkButton kind={index === 0 ? undefined : "primary"} href={step.href}>
                  {step.action}
                </LinkButton>
              </div>
            ) : (
              <Link href={step.href} className="step-link">
                <span className="grow">{step.title}</span>
                <ChevronRight />
              </Link>
            )}
          </li>
        ))}
      </ol>
    </section>
  );
}
