// The event form: offer a component and a cause as the description is typed. Only a tap fills one in.
(() => {
  const PAUSE_MS = 300, MOST_LETTERS = 300;
  const box = () => document.getElementById("code-suggestions");
  const field = (name) => document.getElementById("entry").elements[name];
  let timer, latest = 0, suggested = {}, hasLearnt = true;

  async function ask() {
    const mine = ++latest;
    const query = new URLSearchParams({
      vehicle: field("vehicle").value, description: field("description").value.slice(0, MOST_LETTERS),
    });
    const answer = await fetch(`${box().dataset.lookup}?${query}`, { redirect: "manual" }).catch(() => null);
    const found = answer?.status === 200 ? await answer.json().catch(() => null) : null;
    if (mine !== latest) return;
    hasLearnt = answer?.status !== 204;
    suggested = found ?? {};
    // The row keeps its room from now on, so that Save does not move as a finger comes down on it.
    if (found && document.activeElement === field("description")) box().hidden = false;
    show();
  }

  function show() {
    const kind = field("code").selectedOptions[0]?.dataset.kind ?? "failure";
    const buttons = Object.entries(suggested).flatMap(([name, value]) => {
      const option = [...field(name).options].find((each) => each.value === value);
      if (!option || (name === "cause" && kind !== "failure")) return [];
      const button = box().querySelector(`[data-field=${name}]`) ?? document.createElement("button");
      Object.assign(button, { type: "button", className: "btn btn-outline-secondary", value });
      button.textContent = box().dataset[name].replace("{}", () => option.text);
      button.dataset.field = name;
      button.setAttribute("aria-pressed", option.selected);
      return [button];
    });
    const isSame = buttons.length === box().children.length && buttons.every((each) => each.isConnected);
    if (!isSame) box().replaceChildren(...buttons); // otherwise a button would lose the focus
  }

  function askSoon() {
    clearTimeout(timer);
    if (hasLearnt) timer = setTimeout(ask, PAUSE_MS);
  }

  document.addEventListener("focusin", (event) => event.target === field("description") && ask());
  document.addEventListener("input", (event) => {
    if (event.target === field("description") || (event.target === field("vehicle") && !box().hidden)) askSoon();
  });
  document.addEventListener("change", show);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("#code-suggestions button");
    if (!button) return;
    const list = field(button.dataset.field);
    list.value = list.value === button.value ? "" : button.value;
    list.dispatchEvent(new Event("change", { bubbles: true }));
  });
})();
