// Keeps what is typed into the form #entry on this device, until the server says that it is saved.
(() => {
  const notices = document.getElementById("drafts");
  if (!notices) return;
  const PATIENCE_MS = 45000;
  const prefix = `resurs/draft/${notices.dataset.owner}/`;
  const key = prefix + notices.dataset.name;
  const entry = () => document.getElementById("entry");
  const announce = (name) => document.dispatchEvent(new Event(name));

  // Storage can be full or switched off. The form then still keeps its text while it stays open.
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  // A question about an odometer is asked anew, so its answer is not kept.
  // Nor is the record's version: a page that is opened again shows the latest one.
  const keptFields = () => [...entry().querySelectorAll("input[name], select[name], textarea[name]")]
    .filter((field) => !["csrfmiddlewaretoken", "seen"].includes(field.name) && !field.closest(".doubt"));

  // The saved record as this page showed it, by which typed values are told from untouched ones.
  const record = "corrects" in notices.dataset
    ? Object.fromEntries(keptFields().map((field) => [field.name, field.value]))
    : null;

  function keep() {
    const fields = {};
    for (const field of keptFields()) {
      const option = field.selectedOptions?.[0];
      fields[field.name] = { value: field.value, text: option?.text, data: { ...option?.dataset } };
    }
    const title = [notices.dataset.title, fields.vehicle?.value].filter(Boolean).join(": ");
    const draft = { fields, record, title, address: location.pathname + location.search, at: Date.now() };
    stored((storage) => storage.setItem(key, JSON.stringify(draft)));
  }

  const discard = () => stored((storage) => storage.removeItem(key));
  const read = (name) => stored((storage) => JSON.parse(storage.getItem(name)));
  const when = (draft) => new Date(draft.at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

  function listReplaced(field) {
    const notice = document.getElementById("draft-replaces"), label = field.labels?.[0];
    if (!label) return;
    const theirs = field.value && (field.selectedOptions?.[0].text ?? field.value);
    const item = notice.querySelector("ul").appendChild(document.createElement("li"));
    item.textContent = `${label.firstChild.textContent.trim()}: ${theirs || "–"}`;
    notice.hidden = false;
  }

  function restore(draft) {
    for (const field of keptFields()) {
      const kept = draft.fields[field.name];
      if (!kept) continue;
      if (record) {
        const before = draft.record?.[field.name] ?? "";
        if (kept.value === before) continue;
        if (![before, kept.value].includes(field.value)) listReplaced(field);
      }
      if (field.options && ![...field.options].some((option) => option.value === kept.value)) {
        field.add(new Option(kept.text, kept.value));
        Object.assign(field.lastElementChild.dataset, kept.data);
      }
      field.value = kept.value;
      if (kept.value) field.closest("details")?.setAttribute("open", "");
    }
    const notice = document.getElementById("draft-restored");
    notice.hidden = false;
    notice.querySelector("time").textContent = `(${when(draft)})`;
    notice.querySelector("button").addEventListener("click", () => {
      discard();
      location.replace(location.pathname + location.search);
    });
    announce("entry:restored");
  }

  function listOthers() {
    const notice = document.getElementById("other-drafts");
    for (const name of stored(Object.keys) ?? []) {
      const draft = name !== key && name.startsWith(prefix) && read(name);
      if (!draft) continue;
      const link = Object.assign(document.createElement("a"), { href: draft.address });
      link.textContent = `${draft.title} (${when(draft)})`;
      notice.querySelector("ul").appendChild(document.createElement("li")).append(link);
      notice.hidden = false;
    }
  }

  function showTrouble(kind) {
    for (const notice of entry().querySelectorAll("[data-trouble]")) {
      notice.hidden = notice.dataset.trouble !== kind;
      if (!notice.hidden) notice.focus();
    }
  }

  // Returns the trouble, if there was any.
  async function send(form) {
    const answer = await fetch(form.action, {
      method: "POST",
      body: new URLSearchParams(new FormData(form)),
      headers: { Accept: "application/json" },
      redirect: "manual",
      signal: AbortSignal.timeout?.(PATIENCE_MS),
    });
    const isJson = answer.headers.get("Content-Type")?.includes("json");
    if (isJson && [403, 503].includes(answer.status)) {
      form.querySelector("[data-trouble=refused] span").textContent = (await answer.json()).detail;
      return "refused";
    }
    if (answer.type === "opaqueredirect" || answer.status === 403) return "session";
    if (!answer.ok) return "server";
    if (isJson) {
      const { saved } = await answer.json();
      discard();
      location.assign(saved);
      return null;
    }
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const returned = page.getElementById("entry");
    if (!returned) return "server";
    for (const unused of returned.querySelectorAll("noscript")) unused.remove();
    form.replaceWith(returned);
    announce("entry:returned");
    const first = returned.querySelector(".is-invalid, [data-asking]") ?? returned.querySelector(".alert");
    if (first && !first.matches("input, select, textarea")) first.tabIndex = -1;
    first?.focus({ preventScroll: true });
    first?.scrollIntoView({ block: "center", behavior: "instant" });
    keep();
    return null;
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (form !== entry()) return;
    event.preventDefault();
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    keep();
    showTrouble(null);
    const trouble = await send(form).catch(() => "connection");
    if (!trouble) return;
    form.removeAttribute("aria-busy");
    showTrouble(trouble);
  });
  addEventListener("pageshow", () => entry().removeAttribute("aria-busy"));

  for (const name of ["input", "change"]) {
    document.addEventListener(name, (event) => {
      if (event.target.name && event.target.form === entry() && !entry().hasAttribute("aria-busy")) keep();
    });
  }
  document.addEventListener("click", (event) => event.target.closest("[data-discard]") && discard());

  // In the grid, Enter goes to the next vehicle rather than saving half a depot.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches(".meter > input")) return;
    event.preventDefault();
    const stops = [...entry().querySelectorAll(".meter > input, .save")];
    stops[stops.indexOf(event.target) + 1].focus();
  });

  document.addEventListener("DOMContentLoaded", () => {
    const draft = read(key);
    if (draft) restore(draft);
    listOthers();
  });
})();
