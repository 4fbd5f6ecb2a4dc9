// A file past the limit is refused here, before minutes of uploading.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
  target.setCustomValidity(tooLarge ? target.form.dataset.tooLarge : "");
  target.reportValidity();
});
