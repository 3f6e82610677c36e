// Complex arithmetic for characteristic functions. Roots and logarithms take the principal branch.
export class Complex {
  // Declared only, so that the fields never hold anything but numbers, which V8 then stores as such.
  declare readonly re: number;
  declare readonly im: number;

  constructor(re: number, im = 0) {
    this.re = re;
    this.im = im;
  }

  plus(other: Complex): Complex {
    return new Complex(this.re + other.re, this.im + other.im);
  }

  minus(other: Complex): Complex {
    return new Complex(this.re - other.re, this.im - other.im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over({ re, im }: Complex): Complex {
    const norm = re * re + im * im;
    return new Complex((this.re * re + this.im * im) / norm, (this.im * re - this.re * im) / norm);
  }

  /** factor · z + offset, for real coefficients. */
  scaled(factor: number, offset = 0): Complex {
    return new Complex(factor * this.re + offset, factor * this.im);
  }

  abs(): number {
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }

  exp(): Complex {
    const radius = Math.exp(this.re);
    return new Complex(radius * Math.cos(this.im), radius * Math.sin(this.im));
  }

  log(): Complex {
    return new Complex(Math.log(this.abs()), Math.atan2(this.im, this.re));
  }

  sqrt(): Complex {
    const larger = Math.sqrt((this.abs() + Math.abs(this.re)) / 2);
    if (larger === 0) return new Complex(0);
    const smaller = this.im / (2 * larger);
    if (this.re >= 0) return new Complex(larger, smaller);
    return new Complex(Math.abs(smaller), this.im < 0 ? -larger : larger);
  }
}
