//! The unguarded `pre`s, which a fix may initialise.

use crate::contract::{Site, UnguardedPre};
use crate::lower::{Lowerer, Lowering};

pub fn list_sites(lowerer: &mut Lowerer) -> Lowering<()> {
    for (span, mut registers) in std::mem::take(&mut lowerer.registers.unguarded) {
        registers.sort_unstable();
        registers.dedup();
        if !registers.is_empty() {
            let site = Site { span };
            lowerer
                .contract
                .unguarded_pres
                .push(UnguardedPre { site, registers });
        }
    }
    Ok(())
}
