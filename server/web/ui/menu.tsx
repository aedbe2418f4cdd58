import { Menu as BaseMenu } from "@base-ui/react/menu";
import { Ellipsis, type LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Button } from "./button";

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  isDangerous?: boolean;
  onChoose(): void;
}

/** Falsy entries are left out. */
export type MenuItems = (MenuItem | false | undefined | "")[];

interface MenuProps {
  items: MenuItems;
  /** Names the usual "…" button. */
  label?: string;
  /** A custom trigger, instead of the "…" button. */
  trigger?: ReactElement;
  align?: "start" | "end";
}

export function Menu({ items, label, trigger, align = "end" }: MenuProps): ReactNode {
  const shown = items.flatMap((item, index) => (item ? { ...item, index } : []));
  if (shown.length === 0) return null;

  return (
    <BaseMenu.Root>
      <BaseMenu.Trigger
        render={trigger ?? <Button kind="plain" small icon={Ellipsis} label={label} />}
      />
      <BaseMenu.Portal>
        <BaseMenu.Positioner sideOffset={6} align={align} collisionPadding={12}>
          <BaseMenu.Popup className="menu">
            {shown.map(({ label, icon: Icon, isDangerous, onChoose, index }) => (
              <BaseMenu.Item
                // The index in the unfiltered list, so that keys stay stable when an item appears.
                key={index}
                className={isDangerous ? "menu-item danger" : "menu-item"}
                onClick={onChoose}
              >
                {Icon && <Icon />}
                <span className="one-line">{label}</span>
              </BaseMenu.Item>
            ))}
          </BaseMenu.Popup>
        </BaseMenu.Positioner>
      </BaseMenu.Portal>
    </BaseMenu.Root>
  );
}
