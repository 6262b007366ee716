// The browser's half of an upload button. uploader.py is the other half.

const PIECE = 4 * 2 ** 20; // bytes; Jupyter drops a message above 10 MiB without a word

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button",
    textContent: model.get("label"),
    title: model.get("tip"),
    onclick: () => input.click(),
  });
  let file, id;

  async function send(start) {
    const message = { id, name: file.name, size: file.size, start };
    button.textContent = `Uploading ${Math.floor((100 * start) / (file.size || 1))}%`;
    button.ariaBusy = true;
    // A file that can no longer be read gives an empty piece, which ends the upload.
    const reading = file.slice(start, start + PIECE).arrayBuffer();
    model.send(message, undefined, [await reading.catch(() => new ArrayBuffer(0))]);
  }

  function receive(answer) {
    if (answer.id !== id) return;
    if (answer.next) return send(answer.next);
    button.textContent = model.get("label");
    button.ariaBusy = false;
  }

  input.onchange = () => {
    [file, id] = [input.files[0], Math.random()];
    input.value = ""; // so that the same file can come again
    send(0);
  };
  el.append(input, button);
  model.on("msg:custom", receive);
  return () => model.off("msg:custom", receive);
}

export default { render };
