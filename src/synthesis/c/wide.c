static integer from_unsigned(uint64_t n)
{
    const integer result = { false, { (uint32_t)n, (uint32_t)(n >> 32) } };
    return result;
}

static integer from_signed(int64_t n)
{
    integer result = from_unsigned(n < 0 ? 0 - (uint64_t)n : (uint64_t)n);
    result.negative = n < 0;
    return result;
}

static int compare_sizes(integer a, integer b)
{
    for (int i = LIMBS - 1; i >= 0; i--)
        if (a.limb[i] != b.limb[i])
            return a.limb[i] < b.limb[i] ? -1 : 1;
    return 0;
}

/* Zero is never negative. */
static integer with_sign(integer a, bool negative)
{
    a.negative = negative && compare_sizes(a, from_unsigned(0)) != 0;
    return a;
}

static int compare(integer a, integer b)
{
    if (a.negative != b.negative)
        return a.negative ? -1 : 1;
    return a.negative ? compare_sizes(b, a) : compare_sizes(a, b);
}

static integer add_sizes(integer a, integer b, bool *overflow)
{
    uint64_t carry = 0;
    for (int i = 0; i < LIMBS; i++, carry >>= 32) {
        carry += (uint64_t)a.limb[i] + b.limb[i];
        a.limb[i] = (uint32_t)carry;
    }
    *overflow = *overflow || carry != 0;
    return a;
}

static integer subtract_sizes(integer a, integer b)
{
    uint64_t borrow = 0;
    for (int i = 0; i < LIMBS; i++, borrow >>= 63) {
        borrow = (uint64_t)a.limb[i] - b.limb[i] - borrow;
        a.limb[i] = (uint32_t)borrow;
    }
    return a;
}

static integer checked_add(integer a, integer b, bool *overflow)
{
    if (a.negative == b.negative)
        return add_sizes(a, b, overflow);
    if (compare_sizes(a, b) < 0)
        return subtract_sizes(b, a);
    return with_sign(subtract_sizes(a, b), a.negative);
}

static integer checked_subtract(integer a, integer b, bool *overflow)
{
    return checked_add(a, with_sign(b, !b.negative), overflow);
}

static integer checked_multiply(integer a, integer b, bool *overflow)
{
    uint32_t product[2 * LIMBS] = { 0 };
    for (int i = 0; i < LIMBS; i++) {
        uint64_t carry = 0;
        for (int j = 0; j < LIMBS; j++, carry >>= 32) {
            carry += (uint64_t)a.limb[i] * b.limb[j] + product[i + j];
            product[i + j] = (uint32_t)carry;
        }
        product[i + LIMBS] = (uint32_t)carry;
    }
    for (int i = 0; i < LIMBS; i++) {
        a.limb[i] = product[i];
        *overflow = *overflow || product[LIMBS + i] != 0;
    }
    return with_sign(a, a.negative != b.negative);
}

/* Euclid's quotient, which leaves a remainder that is not negative. */
static integer divide(integer a, integer b, integer *rest, bool *overflow)
{
    const integer zero = from_unsigned(0);
    integer quotient = *rest = zero;
    if (compare_sizes(b, zero) == 0)
        return zero;
    for (int bit = 32 * LIMBS - 1; bit >= 0; bit--) {
        bool carry = false;
        *rest = add_sizes(*rest, *rest, &carry);
        rest->limb[0] |= a.limb[bit / 32] >> bit % 32 & 1;
        if (carry || compare_sizes(*rest, b) >= 0) {
            *rest = subtract_sizes(*rest, b);
            quotient.limb[bit / 32] |= (uint32_t)1 << bit % 32;
        }
    }
    if (a.negative && compare_sizes(*rest, zero) != 0) {
        *rest = with_sign(subtract_sizes(b, *rest), false);
        quotient = add_sizes(quotient, from_unsigned(1), overflow);
    }
    return with_sign(quotient, a.negative != b.negative);
}

static integer checked_div(integer a, integer b, bool *overflow)
{
    integer rest;
    return divide(a, b, &rest, overflow);
}

static integer modulo(integer a, integer b)
{
    integer rest;
    bool unused = false;
    divide(a, b, &rest, &unused);
    return rest;
}

static uint64_t to_unsigned(integer a, bool *overflow)
{
    const uint64_t low = (uint64_t)a.limb[1] << 32 | a.limb[0];
    *overflow = *overflow || a.negative || compare_sizes(a, from_unsigned(low)) != 0;
    return low;
}

static int64_t to_signed(integer a, bool *overflow)
{
    const uint64_t size = to_unsigned(with_sign(a, false), overflow);
    if (size - a.negative <= (uint64_t)INT64_MAX)
        return a.negative ? -(int64_t)(size - 1) - 1 : (int64_t)size;
    *overflow = true;
    return 0;
}

static double to_real(integer a)
{
    double size = 0.0;
    for (int i = LIMBS - 1; i >= 0; i--)
        size = size * 0x1p32 + a.limb[i];
    return a.negative ? -size : size;
}
