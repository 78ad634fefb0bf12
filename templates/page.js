// Each picture of a run has a layer for each frame. The slider shows one of them.
const PLAYING_TIME = 5000;

for (const group of document.querySelectorAll(".frames")) {
  const [button, slider, output] = [".controls button", "input", "output"].map((name) => group.querySelector(name));
  const times = JSON.parse(group.querySelector(".controls").dataset.times);
  const layers = group.querySelectorAll("[data-frame]");
  let timer;

  const show = (frame) => {
    slider.value = frame;
    slider.ariaValueText = output.textContent = times[frame];
    for (const layer of layers)
      layer.setAttribute("display", Number(layer.dataset.frame) === frame ? "inline" : "none");
  };
  const pause = () => {
    clearInterval(timer);
    timer = undefined;
    button.textContent = "Play";
  };
  const advance = () => {
    show((slider.valueAsNumber + 1) % times.length);
    if (slider.valueAsNumber === times.length - 1) pause();
  };

  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  button.addEventListener("click", () => {
    if (timer) return pause();
    timer = setInterval(advance, Math.min(PLAYING_TIME / times.length, 500));
    button.textContent = "Pause";
    advance();
  });
  // A browser may restore the slider on reloading.
  show(slider.valueAsNumber);
}

// A picture is saved as it is shown, without the layers of other times.
for (const figure of document.querySelectorAll("figure")) {
  const button = Object.assign(document.createElement("button"), { className: "save", textContent: "Save SVG" });
  figure.append(button);
  button.addEventListener("click", () => {
    const picture = figure.querySelector("svg").cloneNode(true);
    for (const layer of picture.querySelectorAll('[display="none"]')) layer.remove();
    const file = new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
    const name = picture.getAttribute("aria-label").replace(/\W+/g, "-").replace(/^-|-$/g, "");
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `${name}.svg` }).click();
  });
}
