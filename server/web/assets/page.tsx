import { Pin, Plus, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LARGEST_PAGE, usePages } from "../api/queries";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { SearchBox } from "../ui/inputs";
import { More } from "../ui/more";
import { Page } from "../ui/page";
import { Empty, Loaded } from "../ui/states";
import { useSettled } from "../ui/use-settled";
import { CardGrid } from "./card-grid";
import { PinSheet } from "./picker/pin-sheet";

export default function AssetsPage(): ReactNode {
  const [typed, setTyped] = useState("");
  const [isPicking, setPicking] = useState(false);

  const search = useSettled(typed.trim());
  const pages = usePages("listAssets", {
    id: useHere().scene.id,
    query: { kind: "pinned", search, limit: LARGEST_PAGE },
  });
  const assets = pages.data?.pages.flatMap(({ items }) => items) ?? [];
  const hasNone = pages.data && assets.length === 0 && !typed && !search;

  const pin = (
    <Button kind="primary" icon={Plus} onClick={() => setPicking(true)}>
      Pin assets
    </Button>
  );

  return (
    <Page
      title="Assets"
      subtitle="The things this scene works on. The AI can see them and their health."
      actions={!hasNone && pin}
    >
      {hasNone ? (
        <Empty
          icon={Pin}
          title="Nothing is pinned"
          text="Browse your accounts, and pin what matters here."
        >
          {pin}
        </Empty>
      ) : (
        <div className="stack">
          <SearchBox label="Search pinned assets" value={typed} onChange={setTyped} />

          <Loaded query={pages}>
            {() =>
              assets.length === 0 ? (
                <Empty icon={SearchX} title="Nothing matches" />
              ) : (
                <CardGrid assets={assets} />
              )
            }
          </Loaded>
          <More pages={pages} />
        </div>
      )}

      {isPicking && <PinSheet onClose={() => setPicking(false)} />}
    </Page>
  );
}
