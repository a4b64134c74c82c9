// Read what archive.py packs: a JSON document, and the arrays that it refers to.

class Archive {
  static async open(base64) {
    const text = atob(base64);
    const deflated = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
    const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
    return new Archive(new Uint8Array(await new Response(stream).arrayBuffer()));
  }

  constructor(bytes) {
    const newline = bytes.indexOf("\n".charCodeAt(0));
    this.document = JSON.parse(new TextDecoder().decode(bytes.subarray(0, newline)));
    this.bytes = bytes.subarray(newline + 1);
  }

  /** An array, row by row. What is missing is NaN. */
  read({ offset, rows, width, bytes, step, missing }, Type = Float32Array) {
    const values = new Type(rows * width);
    for (let column = 0; column < width; column++) {
      let steps = 0;
      for (let row = 0; row < rows; row++) {
        // Arithmetic, since a change may need more than the 32 bits that a shift has.
        let zigzag = 0;
        for (let byte = bytes - 1; byte >= 0; byte--) {
          zigzag = 256 * zigzag + this.bytes[offset + (byte * width + column) * rows + row];
        }
        steps += zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2;
        values[row * width + column] = steps === missing ? NaN : steps * step;
      }
    }
    return values;
  }
}

/** Where each of some runs begins if they are laid end to end, and then where the last ends. */
function runStarts(counts) {
  const starts = new Uint32Array(counts.length + 1);
  counts.forEach((count, index) => (starts[index + 1] = starts[index] + count));
  return starts;
}
