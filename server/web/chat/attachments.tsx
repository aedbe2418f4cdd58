import { ImageIcon, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/button";
import { Logo } from "../ui/parts";
import type { Draft, DraftChange } from "./draft";

interface AttachmentsProps {
  draft: Draft;
  change(change: DraftChange): void;
}

export function Attachments({ draft: { assets, images }, change }: AttachmentsProps): ReactNode {
  if (assets.length + images.length === 0) return null;

  return (
    <ul className="cluster attachments" aria-label="Attached">
      {assets.map((asset, index) => (
        <Chip
          key={asset.id}
          lead={<Logo provider={asset.provider} size={18} />}
          name={asset.name}
          onRemove={() => change(() => ({ assets: assets.toSpliced(index, 1) }))}
        />
      ))}
      {images.map((image, index) => (
        <Chip
          key={index}
          lead={<ImageIcon />}
          name={image.name}
          onRemove={() => change(() => ({ images: images.toSpliced(index, 1) }))}
        />
      ))}
    </ul>
  );
}

function Chip({
  lead,
  name,
  onRemove,
}: {
  lead: ReactNode;
  name: string;
  onRemove(): void;
}): ReactNode {
  return (
    <li className="attached">
      {lead}
      <span className="one-line">{name}</span>
      <Button kind="plain" small icon={X} label={`Remove ${name}`} onClick={onRemove} />
    </li>
  );
}
