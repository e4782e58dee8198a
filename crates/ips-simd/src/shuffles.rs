//! The tables by which a vector partition moves the lanes of a register to its two ends.

/// For each mask of `LANES` bits, eight byte-sized indices that move the lanes with a set bit to
/// the front and keep their order. With four lanes, an index names half a lane.
pub const fn split_table<const LANES: usize, const MASKS: usize>() -> [[u8; 8]; MASKS] {
    let mut table = [[0; 8]; MASKS];
    let mut mask = 0;
    while mask < MASKS {
        let mut low = 0;
        let mut high = mask.count_ones() as usize * (8 / LANES);
        let mut index = 0;
        while index < 8 {
            let next = if mask >> (index * LANES / 8) & 1 == 1 { &mut low } else { &mut high };
            table[mask][*next] = index as u8;
            *next += 1;
            index += 1;
        }
        mask += 1;
    }
    table
}

/// [`split_table`] for eight lanes.
pub static SPLIT_8_LANES: [[u8; 8]; 256] = split_table::<8, 256>();

/// For each mask of `LANES` bits, the byte shuffle of 16 bytes that does what [`split_table`] says.
pub const fn split_bytes<const LANES: usize, const MASKS: usize>() -> [[u8; 16]; MASKS] {
    let halves = split_table::<LANES, MASKS>();
    let mut table = [[0; 16]; MASKS];
    let mut entry = 0;
    while entry < 16 * MASKS {
        let mask = entry / 16;
        let byte = entry % 16;
        table[mask][byte] = 2 * halves[mask][byte / 2] + byte as u8 % 2;
        entry += 1;
    }
    table
}

/// [`split_bytes`] for eight lanes of 16 bits.
pub static SPLIT_8_WORDS: [[u8; 16]; 256] = split_bytes::<8, 256>();
