// A list box that holds only the rows in view, so that its length does not matter.

const ROW_HEIGHT = 54;

class VirtualList {
  entries = [];
  chosen = -1;
  /** The rows that exist, by place. One that stays in view is kept, so that a click on it is never lost. */
  #rows = new Map();

  /** `makeRow(entry)` gives an element, and `onChoose(entry)` hears of each choice. */
  constructor(box, makeRow, onChoose) {
    Object.assign(this, { box, makeRow, onChoose });
    box.addEventListener("scroll", () => this.#fill());
    new ResizeObserver(() => this.#fill()).observe(box);
    box.addEventListener("keydown", (event) => {
      const [page, all] = [Math.max(Math.floor(box.clientHeight / ROW_HEIGHT), 1), this.entries.length];
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: all, Home: -all }[event.key];
      if (!step) return;
      event.preventDefault();
      this.choose(this.chosen + step);
    });
  }

  /** Replaces the entries, and chooses `wanted` if it is among them, or else the first. */
  show(entries, wanted) {
    this.entries = entries;
    this.#rows.clear();
    this.box.firstElementChild.replaceChildren();
    this.box.firstElementChild.style.height = `${entries.length * ROW_HEIGHT}px`;
    this.choose(entries.indexOf(wanted));
  }

  choose(place) {
    this.chosen = clamp(place, 0, this.entries.length - 1);
    const top = this.chosen * ROW_HEIGHT;
    this.box.scrollTop = clamp(this.box.scrollTop, top + ROW_HEIGHT - this.box.clientHeight, top);
    this.#fill();
    this.onChoose(this.entries[this.chosen]);
  }

  #fill() {
    const first = Math.max(Math.floor(this.box.scrollTop / ROW_HEIGHT) - 4, 0);
    const end = Math.min(first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 9, this.entries.length);
    for (const [place, row] of this.#rows) {
      if (place >= first && place < end) continue;
      row.remove();
      this.#rows.delete(place);
    }
    // From the last, so that each new row can go before the one that follows it.
    for (let place = end - 1; place >= first; place--) {
      if (!this.#rows.has(place)) {
        this.#rows.set(place, this.box.firstElementChild.insertBefore(this.#row(place), this.#rows.get(place + 1) ?? null));
      }
      this.#rows.get(place).setAttribute("aria-selected", place === this.chosen);
    }
    this.box.setAttribute("aria-activedescendant", this.#rows.get(this.chosen)?.id ?? "");
  }

  #row(place) {
    const row = Object.assign(this.makeRow(this.entries[place]), { id: `row-${place}`, onclick: () => this.choose(place) });
    row.setAttribute("role", "option");
    row.setAttribute("aria-posinset", place + 1);
    row.setAttribute("aria-setsize", this.entries.length);
    Object.assign(row.style, { top: `${place * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    return row;
  }
}
