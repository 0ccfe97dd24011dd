const doubleClickMs = 600;
const doubleClickPixels = 10;

interface Click {
  event: MouseEvent;
  control: Element | null;
  label?: string | null;
  hasSentChange?: boolean;
}

let last: Click | undefined;

/** Records that the click which is being handled has sent a change to the server. */
export function markClickAsSent() {
  if (last) last.hasSentChange = true;
}

/**
 * Drops the second half of a double click if it would send a change again, or if another control has moved
 * under the pointer since the first half. Harmless repeats, such as "Next" twice, pass.
 */
export function guardAgainstDoubleClicks() {
  window.addEventListener("click", filterClick, { capture: true });
}

function filterClick(event: MouseEvent) {
  // A click from the keyboard or a script has no screen position.
  if (event.detail === 0 || !(event.target instanceof Element)) {
    return;
  }

  const control = event.target.closest("button, a[href], summary, label.check");
  const label = control?.textContent;
  if (control && last?.control && isRepeat(last.event, event)) {
    if (last.hasSentChange || control !== last.control || label !== last.label) {
      last.event = event;
      event.preventDefault();
      event.stopPropagation();
      return;
    }
  }

  last = { event, control, label };
}

const isRepeat = (first: MouseEvent, second: MouseEvent) =>
  (second.detail > 1 || second.timeStamp - first.timeStamp < doubleClickMs) &&
  Math.hypot(second.clientX - first.clientX, second.clientY - first.clientY) < doubleClickPixels;
