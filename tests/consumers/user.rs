use intset::IntSet;

fn main() {
    println!("{:?}", &IntSet::from([1, 2, 1 << 40]) & &(2..).take(9).collect::<IntSet>());
}
