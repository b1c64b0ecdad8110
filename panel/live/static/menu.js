// The menu of what can be done to a wire, a part or a tram.
import { button, byId, clamp, html } from "./dom.js";
import { send } from "./link.js";

/** Each deed is [label, a command or a function]. The menu opens by whatever `event` pressed. */
export function offer(event, title, deeds) {
  const menu = byId("menu");
  const opener = event.currentTarget;
  const items = deeds.map(([label, deed]) =>
    button(
      label,
      () => {
        menu.hidePopover();
        opener.focus({ preventScroll: true });
        if (typeof deed === "function") deed();
        else send(deed);
      },
      { role: "menuitem" },
    ),
  );
  menu.replaceChildren(html("h2", {}, title), ...items);
  menu.onkeydown = (pressed) => {
    const way = { ArrowDown: 1, ArrowUp: -1 }[pressed.key];
    if (!way) return;
    pressed.preventDefault();
    items.at((items.indexOf(document.activeElement) + way) % items.length).focus();
  };
  menu.showPopover();
  const around = opener.getBoundingClientRect();
  const [x, y] = event.detail
    ? [event.clientX, event.clientY]
    : [around.left + around.width / 2, around.bottom];
  menu.style.left = `${clamp(x + 6, 6, innerWidth - menu.offsetWidth - 6)}px`;
  menu.style.top = `${clamp(y + 6, 6, innerHeight - menu.offsetHeight - 6)}px`;
  items[0].focus({ preventScroll: true });
}
