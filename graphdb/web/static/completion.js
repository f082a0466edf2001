// Offers names as they are typed in a formula. The arrows choose one, Enter or Tab takes it, and Escape closes the list.

const MOST = 8;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s-]/g, "_");
let entries;

function matching(all, typed) {
  const word = plain(typed);
  const rank = (entry) => {
    const names = [entry.name, ...entry.synonyms].map(plain);
    return [names[0].startsWith(word), names.some((name) => name.startsWith(word)), names.some((name) => name.includes(`_${word}`))].indexOf(true);
  };
  return [0, 1, 2].flatMap((wanted) => all.filter((entry) => rank(entry) === wanted)).slice(0, MOST);
}

document.querySelectorAll("input.formula[data-names]").forEach((input, number) => {
  const list = Object.assign(document.createElement("ul"), { id: `names-${number}`, className: "completions", role: "listbox", ariaLabel: "Names", hidden: true });
  input.after(list);
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false", autocomplete: "off" });
  input.setAttribute("aria-controls", list.id);
  let offered = [];
  let chosen = -1;

  // The word before the caret, unless it is inside quotes.
  function typed() {
    const before = input.value.slice(0, input.selectionStart);
    return (before.split('"').length % 2 && before.match(/\p{L}[\p{L}\d_]+$/u)?.[0]) || "";
  }

  function show(some, at = -1) {
    [offered, chosen] = [some, at];
    list.replaceChildren(
      ...some.map((entry, index) => {
        const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, role: "option", ariaSelected: String(index === at) });
        item.append(Object.assign(document.createElement("code"), { textContent: entry.usage }), ` ${entry.meaning}`);
        item.addEventListener("click", () => take(entry));
        return item;
      }),
    );
    list.hidden = !some.length;
    input.ariaExpanded = String(!list.hidden);
    if (at < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[at].id);
  }

  function take(entry) {
    const end = input.selectionStart;
    input.setRangeText(entry.name + (entry.usage.includes("(") ? "(" : ""), end - typed().length, end, "end");
    show([]);
  }

  input.addEventListener("input", async () => {
    entries ??= fetch(input.dataset.names).then((reply) => (reply.ok ? reply.json() : []), () => []);
    const all = await entries;
    const word = document.activeElement === input && typed();
    const isFinished = ["and", "or", "not", "in", "for", "if"].includes(word) || all.some((entry) => entry.usage === word);
    show(word && !isFinished ? matching(all, word) : []);
  });
  input.addEventListener("keydown", (event) => {
    if (!offered.length) return;
    if (event.key === "ArrowDown") show(offered, (chosen + 1) % offered.length);
    else if (event.key === "ArrowUp") show(offered, (chosen < 1 ? offered.length : chosen) - 1);
    else if (["Enter", "Tab"].includes(event.key) && chosen >= 0) take(offered[chosen]);
    else return ["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key) && show([]);
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // so that the field keeps the focus
  input.addEventListener("blur", () => show([]));
});
