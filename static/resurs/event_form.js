// The event form: look the vehicle up as its number is typed, and search the long lists.
(() => {
  const entry = () => document.getElementById("entry");
  if (!entry()) return;
  const PAUSE_MS = 200, SHORT_LIST = 6, MOST_PICKS = 8;
  const field = (name) => entry().elements[name];
  const found = () => document.getElementById("vehicle-found");
  const copyOf = (id) => document.getElementById(id).content.cloneNode(true);
  const changed = (input) => input.dispatchEvent(new Event("change", { bubbles: true }));
  const folded = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");

  // --- The vehicle

  let timer, latest = 0, dateIsChosen = false;

  async function lookUp() {
    clearTimeout(timer);
    const mine = ++latest;
    const address = `${entry().dataset.lookup}?${new URLSearchParams({ vehicle: field("vehicle").value })}`;
    const text = await fetch(address, { redirect: "manual" })
      .then((answer) => (answer.ok ? answer.text() : ""))
      .catch(() => "");
    if (mine !== latest) return;
    const parts = new DOMParser().parseFromString(text, "text/html");
    const about = parts.getElementById("vehicle-found");
    found().replaceChildren(...(about?.childNodes ?? [copyOf("lookup-failed")]));
    document.getElementById("id_odometer_helptext").textContent =
      parts.getElementById("id_odometer_helptext")?.textContent ?? "";
    if (about?.dataset.type) offerComponents(parts.getElementById("id_component"), about.dataset.type);
    // A depot's computer may have had the form open since yesterday.
    if (about && !dateIsChosen && entry().dataset.today && field("date").value === entry().dataset.today) {
      field("date").value = entry().dataset.today = about.dataset.today;
    }
    dress();
  }

  function offerComponents(offered, type) {
    const list = field("component"), chosen = list.value;
    const values = (select) => [...select.options].map((option) => option.value);
    field("offered").value = type;
    if (values(list).join() === values(offered).join()) return;
    list.replaceChildren(...offered.options);
    list.value = values(list).includes(chosen) ? chosen : "";
    changed(list);
  }

  function pickVehicle(number) {
    field("vehicle").value = number;
    changed(field("vehicle"));
    field("code").focus();
    lookUp();
  }

  // --- Lists

  function addSearch(list) {
    const parts = copyOf("list-search");
    const [box, picks] = parts.children;
    list.labels[0].id = `${list.id}_label`;
    box.setAttribute("aria-describedby", list.labels[0].id);
    list.before(parts);
    list.parentElement.classList.add("searchable");

    function pickButton(option) {
      const button = Object.assign(document.createElement("button"), {
        type: "button", className: "btn btn-outline-secondary", textContent: option.text,
      });
      button.addEventListener("click", () => {
        list.value = option.value;
        box.value = "";
        picks.replaceChildren();
        changed(list);
        (list.name === "code" && !list.value ? field("description") : list).focus();
      });
      return button;
    }

    box.addEventListener("input", () => {
      const wanted = folded(box.value).trim(), words = wanted.split(/\s+/);
      const [none, ...options] = list.options;
      const rank = (option) => !folded(option.text).startsWith(wanted);
      const matches = options
        .filter((option) => words.every((word) => folded(option.text).includes(word)))
        .sort((one, other) => rank(one) - rank(other));
      picks.replaceChildren(...(wanted ? [...matches.slice(0, MOST_PICKS), none].map(pickButton) : []));
    });
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      // Besides "none of these", one match is taken. Among several, the choice is the operator's.
      if (picks.children.length === 2) picks.firstChild.click();
      else picks.firstChild?.focus();
    });
  }

  function dress() {
    for (const button of found().querySelectorAll("button")) button.type = "button";
    for (const list of entry().querySelectorAll("select")) {
      if (list.length > SHORT_LIST && !list.parentElement.matches(".searchable")) addSearch(list);
    }
  }

  document.addEventListener("input", (event) => {
    dateIsChosen ||= event.target === field("date");
    if (event.target !== field("vehicle")) return;
    clearTimeout(timer);
    timer = setTimeout(lookUp, PAUSE_MS);
  });
  document.addEventListener("click", (event) => {
    const pick = event.target.closest("#vehicle-found button");
    if (pick) pickVehicle(pick.value);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== field("vehicle")) return;
    event.preventDefault();
    lookUp().then(() => (found().querySelector("button") ?? (found().querySelector(".found") && field("code")))?.focus());
  });
  document.addEventListener("submit", () => {
    dateIsChosen = true; // a retry must send what the first try sent
  });
  document.addEventListener("entry:restored", () => {
    dateIsChosen = true;
    lookUp();
  });
  document.addEventListener("entry:returned", dress);
  dress();
})();
