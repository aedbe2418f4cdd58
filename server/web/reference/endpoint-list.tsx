import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { urlOf } from "../api/client";
import { matches } from "../ui/format";
import { Chips, SearchBox } from "../ui/inputs";
import { Page, Section } from "../ui/page";
import { Row } from "../ui/parts";
import { Empty } from "../ui/states";
import type { Endpoint } from "./description";
import { Method } from "./method";

export interface Filter {
  search: string;
  group: string;
}

interface EndpointListProps {
  endpoints: Endpoint[];
  filter: Filter;
  onFilter(filter: Filter): void;
}

export function EndpointList({ endpoints, filter, onFilter }: EndpointListProps): ReactNode {
  const groups = [...new Set(endpoints.map(({ group }) => group))];
  const shown = endpoints
    .filter(({ group }) => [group, ""].includes(filter.group))
    .filter(({ method, path, summary, operationId, group }) =>
      matches(filter.search, method, path, summary, operationId, group),
    );

  return (
    <Page
      narrow
      title="API reference"
      subtitle={
        <>
          Everything in the console is available through this API. There is also an{" "}
          <a href={urlOf("getOpenApi", {})}>OpenAPI description</a>.
        </>
      }
    >
      <div className="stack">
        <SearchBox
          label="Search the API"
          value={filter.search}
          onChange={(search) => onFilter({ ...filter, search })}
        />
        <Chips
          label="Group"
          value={filter.group}
          onChange={(group) => onFilter({ ...filter, group })}
          choices={["", ...groups].map((value) => ({ value, label: value || "All" }))}
        />
      </div>

      {shown.length === 0 && <Empty icon={SearchX} title="Nothing matches" />}

      {[...Map.groupBy(shown, ({ group }) => group)].map(([group, some]) => (
        <Section key={group} title={group}>
          <div className="rows">
            {some.map(({ operationId, method, summary, path }) => (
              <Row
                key={operationId}
                href={`/reference/${operationId}`}
                lead={<Method method={method} />}
                title={summary}
                subtitle={<code>{path}</code>}
              />
            ))}
          </div>
        </Section>
      ))}
    </Page>
  );
}
