import type { ReactNode } from "react";
import { Link } from "wouter";
import { useAccounts, useApi } from "../api/queries";
import { healthOf, needsAttention } from "../assets/health";
import { CallCard } from "../calls/call-card";
import { StatusBadge } from "../calls/status";
import { useWaitingCalls } from "../calls/waiting";
import { useHere } from "../shell/scene";
import { formatAge, toolLabel } from "../ui/format";
import { Page, Section } from "../ui/page";
import { Logo, Row } from "../ui/parts";
import { FirstSteps } from "./first-steps";

const RECENT = 4;

export function HomePage(): ReactNode {
  const { me, scene } = useHere();
  const { id } = scene;

  const waiting = useWaitingCalls(id);
  const unhealthy = useAccounts(id).data?.filter(needsAttention) ?? [];
  const chats = useApi("listChats", { id, query: { limit: RECENT } }).data?.items;
  const calls = useApi("listCalls", { id, query: { limit: RECENT } }).data?.items;
  const ended = calls?.filter(({ finishedAt }) => finishedAt) ?? [];

  return (
    <Page narrow title={`Hello, ${me.name.split(" ")[0]}`}>
      {waiting.length > 0 && (
        <Section
          title="Waiting for you"
          actions={waiting.length > RECENT && <Link href="/activity">See all</Link>}
        >
          {waiting.slice(0, RECENT).map((call) => (
            <CallCard key={call.id} call={call} />
          ))}
        </Section>
      )}

      {unhealthy.length > 0 && (
        <Section title="Needs attention">
          <div className="rows">
            {unhealthy.map((account) => (
              <Row
                key={account.id}
                href={`/connect/${account.provider}`}
                lead={<Logo provider={account.provider} />}
                title={account.name}
                subtitle={healthOf(account)?.reason}
              />
            ))}
          </div>
        </Section>
      )}

      {chats && calls && <FirstSteps hasChatted={chats.length > 0} hasCalled={calls.length > 0} />}

      {chats?.length ? (
        <Section title="Recent chats" actions={<Link href="/chat">See all</Link>}>
          <div className="rows">
            {chats.map((chat) => (
              <Row
                key={chat.id}
                href={`/chat/${chat.id}`}
                title={chat.title ?? "New chat"}
                subtitle={formatAge(chat.updatedAt)}
              />
            ))}
          </div>
        </Section>
      ) : null}

      {ended.length > 0 && (
        <Section title="Recent calls" actions={<Link href="/activity">See all</Link>}>
          <div className="rows">
            {ended.map((call) => (
              <Row
                key={call.id}
                href={`/activity?call=${call.id}`}
                lead={<Logo provider={call.provider} size={30} />}
                title={toolLabel({ name: call.tool })}
                subtitle={[call.accountName, formatAge(call.createdAt)].filter(Boolean).join(" · ")}
              >
                <StatusBadge status={call.status} />
              </Row>
            ))}
          </div>
        </Section>
      )}
    </Page>
  );
}
