//! The places that a fix may rewrite.

use crate::contract::{Site, UnguardedPre};
use crate::lower::{Lowerer, Lowering};

pub fn list_unguarded_pres(lowerer: &mut Lowerer) -> Lowering<()> {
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

pub fn list_constants(lowerer: &mut Lowerer) -> Lowering<()> {
    lowerer.contract.thresholds = lowerer.comparisons.take_thresholds();
    lowerer.contract.named_values = lowerer.comparisons.names.drain(..).collect();
    Ok(())
}
