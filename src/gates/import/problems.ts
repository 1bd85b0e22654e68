// Messages that read the same, whichever reader meets their cause.
import { InputError, printable } from '../../base/errors.js';
import type { Library } from './liberty/library.js';

export function missingModule(
  place: string,
  module: string,
  instance: string,
  library?: Library,
): InputError {
  const elsewhere = library
    ? `or use the library that has it, which ${library.file} does not`
    : 'or give its cell library with --liberty';
  return new InputError(
    printable(
      `${place}: module ${module} (instance ${instance}) is not defined. List its file under "sources" in a design file, ${elsewhere}.`,
    ),
  );
}

/** A Liberty file does not say in which order the cell's Verilog model has its pins. */
export function positionalPins(place: string, instance: string): InputError {
  return new InputError(
    printable(
      `${place}: library cell ${instance} is connected by position. Name its pins, as in .A(x), or list the cells' Verilog models under "sources" in a design file.`,
    ),
  );
}

export function emptyModule(place: string, module: string, instance: string): InputError {
  return new InputError(
    printable(
      `${place}: instance ${instance} is of module ${module}, which is empty. Add the source or the library that has its logic.`,
    ),
  );
}

export function emptyTop(file: string): InputError {
  return new InputError(`${file}: the top module is empty. Give the file that has its logic.`);
}

export function triStateCell(file: string, cell: string): InputError {
  return new InputError(printable(`${file}: cell ${cell} is a tri-state driver. Use a multiplexer.`));
}
