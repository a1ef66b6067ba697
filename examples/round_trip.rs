//! Compresses and restores a buffer with one call each, in every format.

use rumple::{Codec, Error, Format};

fn main() -> Result<(), Error> {
    let plain = "how much wood would a woodchuck chuck?\n"
        .repeat(100)
        .into_bytes();
    for format in Format::ALL {
        let packed = format.encode(&plain)?;
        assert_eq!(format.decode(&packed)?, plain);
        println!("{format:<12} {} bytes become {}", plain.len(), packed.len());
    }
    Ok(())
}
