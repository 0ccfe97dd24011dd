import { useEffect, useEffectEvent, useState } from "react";
import { useGet } from "../api/queries";
import { Icon } from "../ui/Icon";
import { SearchBox } from "../ui/SearchBox";
import type { LogSource } from "./LogSource";

interface Props {
  route: LogSource["route"];
  text: string;
  onChange: (text: string) => void;
  goTo: (line: number) => void;
}

/** The server searches, since the browser has only a part of the log. */
export function LogSearch({ route, text, onChange, goTo }: Props) {
  const result = useGet(`${route}/search`, { text }, { enabled: text !== "" });
  const matches = text && !result.isPlaceholderData ? result.data : undefined;
  const lines = matches?.lines ?? [];
  const [index, setIndex] = useState(0);

  function show(wanted: number) {
    const next = (wanted + lines.length) % lines.length;
    const line = lines[next];
    if (line === undefined) return;
    setIndex(next);
    goTo(line);
  }

  const showFirst = useEffectEvent(() => show(0));
  const answered = matches ? text : undefined;
  useEffect(() => {
    if (answered) showFirst();
  }, [answered]);

  function summary(): string {
    if (result.error) return "Search failed";
    if (!matches) return "Searching…";
    return lines.length > 0 ? `${index + 1} of ${lines.length}${matches.is_complete ? "" : "+"}` : "No match";
  }

  return (
    <div className="log-search">
      <span role="status" className="muted number">
        {text && summary()}
      </span>
      {lines.length > 0 && (
        <>
          <button type="button" className="quiet" onClick={() => show(index - 1)}>
            <Icon name="up" label="Previous match" />
          </button>
          <button type="button" className="quiet" onClick={() => show(index + 1)}>
            <Icon name="down" label="Next match" />
          </button>
        </>
      )}
      <SearchBox
        label="Search the log"
        value={text}
        onChange={onChange}
        onKeyDown={(event) => event.key === "Enter" && show(index + (event.shiftKey ? -1 : 1))}
      />
    </div>
  );
}
