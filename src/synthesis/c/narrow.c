static int64_t overflowed(bool *overflow)
{
    *overflow = true;
    return 0;
}

static int64_t checked_add(int64_t a, int64_t b, bool *overflow)
{
    return (b < 0 ? a < INT64_MIN - b : a > INT64_MAX - b) ? overflowed(overflow) : a + b;
}

static int64_t checked_subtract(int64_t a, int64_t b, bool *overflow)
{
    return (b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b) ? overflowed(overflow) : a - b;
}

static int64_t checked_multiply(int64_t a, int64_t b, bool *overflow)
{
    if (a == 0 || b == 0)
        return 0;
    const bool fits = a > 0 ? (b > 0 ? a <= INT64_MAX / b : b >= INT64_MIN / a)
                            : (b > 0 ? a >= INT64_MIN / b : a >= INT64_MAX / b);
    return fits ? a * b : overflowed(overflow);
}

/* Euclid's quotient, which leaves a remainder that is not negative. */
static int64_t checked_div(int64_t a, int64_t b, bool *overflow)
{
    if (b == 0)
        return 0;
    if (a == INT64_MIN && b == -1)
        return overflowed(overflow);
    return a % b >= 0 ? a / b : b > 0 ? a / b - 1 : a / b + 1;
}

/* Never negative. */
static int64_t modulo(int64_t a, int64_t b)
{
    if (b == 0 || b == -1)
        return 0;
    return a % b >= 0 ? a % b : b > 0 ? a % b + b : a % b - b;
}
