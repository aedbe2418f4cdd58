import { keepPreviousData } from "@tanstack/react-query";
import { Activity, ListFilter, Wrench } from "lucide-react";
import { memo, type ReactNode, useState } from "react";
import type { Call } from "../api/contract";
import { useApi, usePages, useProvider } from "../api/queries";
import { StatusBadge } from "../calls/status";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { formatAge, formatDuration, toolLabel } from "../ui/format";
import { Chips, type Choice } from "../ui/inputs";
import { More } from "../ui/more";
import { Section } from "../ui/page";
import { Logo, Row, Tile } from "../ui/parts";
import { Empty, Loaded } from "../ui/states";
import { Chart } from "./chart";
import { type Filter, Filters } from "./filters";

type Period = "hour" | "day" | "week" | "";

const PERIODS: Choice<Period>[] = [
  { value: "hour", label: "Hour" },
  { value: "day", label: "Day" },
  { value: "week", label: "Week" },
  { value: "", label: "All" },
];

/** The time window slides, so the chart is refreshed even without new calls. */
const REDRAW_MS = 60_000;

export function Log(): ReactNode {
  const { id } = useHere().scene;
  const [period, setPeriod] = useState<Period>("day");
  const [filter, setFilter] = useState<Filter>({});
  const [isFiltering, setFiltering] = useState(false);

  const charted = period || "week";
  const pages = usePages(
    "listCalls",
    { id, query: { ...filter, period: period || undefined } },
    // Otherwise, coming back would refetch every page that had been scrolled through.
    { gcTime: 0 },
  );
  const stats = useApi(
    "getCallStats",
    { id, query: { ...filter, period: charted } },
    { placeholderData: keepPreviousData, refetchInterval: REDRAW_MS, staleTime: 0 },
  );
  const hasNone = useApi("listCalls", { id, query: { limit: 1 } }).data?.items.length === 0;

  const calls = pages.data?.pages.flatMap(({ items }) => items) ?? [];
  const filters = Object.values(filter).filter(Boolean).length;

  function showAll(): void {
    setPeriod("");
    setFilter({});
  }

  if (hasNone) {
    return (
      <Empty
        icon={Activity}
        title="No calls yet"
        text="Every call by a person, a chat or an agent is listed here."
      >
        <LinkButton kind="primary" href="/tools">
          Run a tool
        </LinkButton>
      </Empty>
    );
  }

  return (
    <Section
      title="Calls"
      actions={
        <Button
          small
          icon={ListFilter}
          aria-expanded={isFiltering}
          onClick={() => setFiltering(!isFiltering)}
        >
          {filters > 0 ? `Filters (${filters})` : "Filters"}
        </Button>
      }
    >
      <Chips<Period> label="Period" choices={PERIODS} value={period} onChange={setPeriod} />
      {isFiltering && <Filters filter={filter} onChange={setFilter} />}

      <Loaded query={stats}>{(figures) => <Chart stats={figures} period={charted} />}</Loaded>

      <Loaded query={pages}>
        {() =>
          calls.length === 0 ? (
            <Empty
              icon={Activity}
              title={filters > 0 ? "No call matches" : `No calls in the last ${charted}`}
            >
              <Button onClick={showAll}>Show all calls</Button>
            </Empty>
          ) : (
            <ul className="rows call-log" aria-label="Call log">
              {calls.map((call) => (
                <CallRow key={call.id} call={call} age={formatAge(call.createdAt)} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <More pages={pages} />
    </Section>
  );
}

const CallRow = memo(function CallRow({ call, age }: { call: Call; age: string }): ReactNode {
  const provider = useProvider(call.provider);
  const took = call.durationMs !== undefined && formatDuration(call.durationMs);

  return (
    <li>
      <Row
        href={`/activity?call=${call.id}`}
        lead={provider ? <Logo provider={provider.id} size={30} /> : <Tile icon={Wrench} />}
        title={toolLabel({ name: call.tool })}
        subtitle={[age, took, call.accountName ?? provider?.name].filter(Boolean).join(" · ")}
      >
        <StatusBadge status={call.status} />
      </Row>
    </li>
  );
});
