// A list box that holds only the rows in view, so that its length does not matter.

const ROW_HEIGHT = 54;

class VirtualList {
  entries = [];
  chosen = -1;
  /** The rows that exist, by index. One that stays in view is kept, so that a click on it is never lost. */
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

  choose(index) {
    this.chosen = clamp(index, 0, this.entries.length - 1);
    const top = this.chosen * ROW_HEIGHT;
    this.box.scrollTop = clamp(this.box.scrollTop, top + ROW_HEIGHT - this.box.clientHeight, top);
    this.#fill();
    this.onChoose(this.entries[this.chosen]);
  }

  #fill() {
    const first = Math.max(Math.floor(this.box.scrollTop / ROW_HEIGHT) - 4, 0);
    const end = Math.min(first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 9, this.entries.length);
    for (const [index, row] of this.#rows) {
      if (index >= first && index < end) continue;
      row.remove();
      this.#rows.delete(index);
    }
    // From the last, so that each new row can go before the one that follows it.
    for (let index = end - 1; index >= first; index--) {
      if (!this.#rows.has(index)) {
        this.#rows.set(index, this.box.firstElementChild.insertBefore(this.#row(index), this.#rows.get(index + 1) ?? null));
      }
      this.#rows.get(index).setAttribute("aria-selected", index === this.chosen);
    }
    this.box.setAttribute("aria-activedescendant", this.#rows.get(this.chosen)?.id ?? "");
  }

  #row(index) {
    const row = Object.assign(this.makeRow(this.entries[index]), { id: `row-${index}`, onclick: () => this.choose(index) });
    row.setAttribute("role", "option");
    row.setAttribute("aria-posinset", index + 1);
    row.setAttribute("aria-setsize", this.entries.length);
    Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    return row;
  }
}
