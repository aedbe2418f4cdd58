import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useSearchParams } from "wouter";
import type { Asset, Provider } from "../api/contract";
import { useAccounts } from "../api/queries";
import { needsAttention } from "../assets/health";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { counted, humanised, matches } from "../ui/format";
import { Chips, SearchBox } from "../ui/inputs";
import { Section } from "../ui/page";
import { Badge, Logo } from "../ui/parts";
import { Empty, Problem } from "../ui/states";

const categoryOf = ({ website }: Provider): string => website?.category ?? "other";

export function Catalogue({ providers }: { providers: Provider[] }): ReactNode {
  const { data: accounts = [], error } = useAccounts(useHere().scene.id);

  // Kept in the URL, so that going back restores the filters.
  const [parameters, setParameters] = useSearchParams();
  const filter = { search: "", category: "", ...Object.fromEntries(parameters) };
  const set = (change: object): void => setParameters({ ...filter, ...change }, { replace: true });

  const categories = [...new Set(providers.map(categoryOf))].sort();
  const shown = providers
    .filter((provider) => [categoryOf(provider), ""].includes(filter.category))
    .filter(({ id, name, website }) =>
      matches(filter.search, id, name, website?.tagline, website?.description, website?.category),
    )
    .sort((a, b) => a.name.localeCompare(b.name));

  const accountsOf = ({ id }: Provider): Asset[] =>
    accounts.filter(({ provider }) => provider === id);
  const sections = {
    Connected: shown.filter((provider) => accountsOf(provider).length > 0),
    Available: shown.filter((provider) => accountsOf(provider).length === 0),
  };

  return (
    <>
      <div className="stack">
        <SearchBox
          label="Search integrations"
          value={filter.search}
          onChange={(search) => set({ search })}
        />
        <Chips
          label="Category"
          value={filter.category}
          onChange={(category) => set({ category })}
          choices={[
            { value: "", label: "All" },
            ...categories.map((value) => ({ value, label: humanised(value) })),
          ]}
        />
      </div>
      <Problem error={error} />

      {shown.length === 0 && (
        <Empty
          icon={SearchX}
          title="Nothing matches"
          text="A service that is not listed can still be added, as an MCP server or by its API description."
        >
          <Button onClick={() => set({ search: "", category: "" })}>Show all integrations</Button>
        </Empty>
      )}

      {Object.entries(sections).map(
        ([title, some]) =>
          some.length > 0 && (
            <Section key={title} title={title}>
              <div className="grid">
                {some.map((provider) => (
                  <ProviderCard
                    key={provider.id}
                    provider={provider}
                    accounts={accountsOf(provider)}
                  />
                ))}
              </div>
            </Section>
          ),
      )}
    </>
  );
}

function ProviderCard({
  provider,
  accounts,
}: {
  provider: Provider;
  accounts: Asset[];
}): ReactNode {
  return (
    <Link href={`/connect/${provider.id}`} className="card provider-card">
      <Logo provider={provider.id} size={44} />
      <span className="grow">
        <span className="line">
          <strong className="one-line grow">{provider.name}</strong>
          <Standing provider={provider} accounts={accounts} />
        </span>
        <span className="quiet two-lines">{provider.website?.tagline}</span>
      </span>
    </Link>
  );
}

function Standing({ provider, accounts }: { provider: Provider; accounts: Asset[] }): ReactNode {
  if (provider.status === "coming_soon") return <Badge>Coming soon</Badge>;
  if (accounts.some(needsAttention)) return <Badge tone="red">Needs attention</Badge>;
  if (accounts.length > 0) return <Badge tone="green">{counted(accounts.length, "account")}</Badge>;

  return !provider.requiresConnection && <Badge tone="accent">Ready</Badge>;
}
