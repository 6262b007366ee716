// The browser's half of the sweep's table. sweep.py is the other half.

const POLL = 200; // milliseconds between two questions for new rows

function render({ model, el }) {
  let timer;
  function draw() {
    el.innerHTML = model.get("html"); // the kernel has escaped every text in it
    el.querySelectorAll("tbody tr").forEach((row, number) => {
      row.classList.toggle("fr-current", number === model.get("current"));
      row.tabIndex = 0;
      row.onclick = () => model.send({ row: number });
      row.onkeydown = ({ key }) => key === "Enter" && row.click();
    });
    el.ariaBusy = model.get("pending");
    clearInterval(timer);
    if (model.get("pending")) timer = setInterval(() => model.send({}), POLL);
  }
  for (const name of ["html", "current", "pending"]) model.on(`change:${name}`, draw);
  draw();
  return () => clearInterval(timer);
}

export default { render };
