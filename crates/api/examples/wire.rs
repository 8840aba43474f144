//! Prints `src/backend/wire.ts`, for `npm run wire`.

fn main() {
    print!("{}", oseen_api::declarations());
}
