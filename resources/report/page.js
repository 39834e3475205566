// A figure is stored once, in the page, and copied only when someone saves it.
for (const link of document.querySelectorAll("a[data-svg]")) {
  link.href = "#";
  link.addEventListener("click", () => {
    const svg = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
    link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  });
}
