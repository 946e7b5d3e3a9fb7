//! Lists of edges that grow and are given up all the time. They share blocks of one cache line,
//! and a block that was just freed, and so is still in the cache, is the next to be used.

/// The far end of an edge and its weight, in twelve bytes, since the work waits on memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub index: u32,
    pub value: f64,
}

const ROOM: usize = 5;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Block {
    values: [f64; ROOM],
    indices: [u32; ROOM],
    /// The full block before it in its list, or the next free one.
    link: u32,
}

/// No list uses block 0, so a link to it marks an end.
const END: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct List {
    last: u32,
    /// The places that are still empty in the last block.
    spare: u32,
}

pub(super) struct Lists {
    blocks: Vec<Block>,
    free: u32,
}

impl Lists {
    pub fn with_capacity(lists: usize, entries: usize) -> Self {
        let mut blocks = ust_graph::sys::table_with_capacity(1 + lists + entries / ROOM);
        blocks.push(Block::default());
        Self { blocks, free: END }
    }

    #[inline(always)]
    pub fn push(&mut self, list: &mut List, entry: Entry) {
        if list.spare == 0 {
            *list = List { last: self.block_after(list.last), spare: ROOM as u32 };
        }
        list.spare -= 1;
        let block = &mut self.blocks[list.last as usize];
        let place = list.spare as usize;
        (block.indices[place], block.values[place]) = (entry.index, entry.value);
    }

    /// Visits each entry, newest first, and frees the list.
    #[inline(always)]
    pub fn drain(&mut self, list: List, mut visit: impl FnMut(Entry)) {
        let mut number = list.last;
        let mut first = list.spare as usize;
        while number != END {
            let Block { values, indices, link } = self.blocks[number as usize];
            ust_graph::sys::prefetch(&self.blocks, link as usize);
            for place in first..ROOM {
                visit(Entry { index: indices[place], value: values[place] });
            }
            self.blocks[number as usize].link = std::mem::replace(&mut self.free, number);
            (number, first) = (link, 0);
        }
    }

    fn block_after(&mut self, link: u32) -> u32 {
        let number = self.free;
        if number == END {
            self.blocks.push(Block { link, ..Block::default() });
            return self.blocks.len() as u32 - 1;
        }
        self.free = std::mem::replace(&mut self.blocks[number as usize].link, link);
        number
    }
}
