import {
  Activity,
  Check,
  ChevronsUpDown,
  Dot,
  House,
  type LucideIcon,
  MessageCircle,
  Pin,
  Plug,
  Settings,
  Wrench,
} from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { useWaitingCalls } from "../calls/waiting";
import { Menu } from "../ui/menu";
import { Mark } from "../ui/page";
import { sceneLabel, useHere } from "./scene";

/** A top bar and bottom tabs on a phone, and a sidebar on a wide screen. */
export function Navigation(): ReactNode {
  const { scene } = useHere();
  const waiting = useWaitingCalls(scene.id).length;

  return (
    <>
      <header className="bar">
        <Link href="/" className="brand" aria-label="Patchbay home">
          <Mark />
          <span className="wide-only">Patchbay</span>
        </Link>
        <SceneMenu />
        <Link href="/settings" className="button plain icon narrow-only" aria-label="Settings">
          <Settings />
        </Link>
      </header>

      <nav className="tabs" aria-label="Main">
        <Tab href="/" icon={House} label="Home" isWideOnly />
        <Tab href="/chat" icon={MessageCircle} label="Chat" />
        <Tab href="/assets" icon={Pin} label="Assets" />
        <Tab href="/connect" icon={Plug} label="Integrations" />
        <Tab href="/tools" icon={Wrench} label="Tools" />
        <Tab href="/activity" icon={Activity} label="Activity" count={waiting} />
        <Tab href="/settings" icon={Settings} label="Settings" isWideOnly />
      </nav>
    </>
  );
}

interface TabProps {
  href: string;
  icon: LucideIcon;
  label: string;
  count?: number;
  isWideOnly?: boolean;
}

function Tab({ href, icon: Icon, label, count, isWideOnly }: TabProps): ReactNode {
  const [location] = useLocation();
  const isCurrent = `/${location.split("/")[1]}` === href;

  return (
    <Link
      href={href}
      className={isWideOnly ? "tab wide-only" : "tab"}
      aria-current={isCurrent && "page"}
    >
      <Icon />
      {label}
      {count ? (
        <span className="tab-count">
          {count}
          <span className="unseen"> waiting</span>
        </span>
      ) : null}
    </Link>
  );
}

function SceneMenu(): ReactNode {
  const { scene, scenes, enter } = useHere();
  const [location, navigate] = useLocation();

  const items = scenes
    .map((each) => ({
      label: sceneLabel(each, scenes),
      icon: each.id === scene.id ? Check : Dot,
      onChoose(): void {
        enter(each.id);
        // A detail page belongs to the old scene, so switching goes to its section's main page.
        navigate(`/${location.split("/")[1]}`);
      },
    }))
    .sort((a, b) => a.label.localeCompare(b.label));

  return (
    <Menu
      align="start"
      items={[
        ...items,
        { label: "Manage scenes", icon: Settings, onChoose: () => navigate("/settings/scenes") },
      ]}
      trigger={
        <button type="button" className="scene-menu">
          <span className="unseen">Scene: </span>
          <span className="one-line">{sceneLabel(scene, scenes)}</span>
          <ChevronsUpDown />
        </button>
      }
    />
  );
}
