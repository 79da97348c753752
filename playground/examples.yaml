# The playground's menu. A list names what is taken from `source`: the code blocks of a page, or the files of a folder.
# A text is written here only where the source has none.

- title: Three services, one of them down
  source: fixtures/demo
  wiring: [shop.bridge]
  schema: [schema.graphql]
  query: |
    query Shop($id: ID!) {
      product(id: $id) {
        name priceCents inStock rating
      }
      orders(first: 2) {
        total
        parcel { status destination }
      }
    }
  variables: |
    { "id": "sencha" }
  context: |
    {
      "urls": {
        "shop": "https://shop.example",
        "warehouse": "https://warehouse.example",
        "reviews": "https://reviews.example"
      },
      "warehouseKey": "not-a-real-key"
    }
  mocks: |
    GET /products/sencha:
      delay: 80
      body: { title: "Sencha, 100 g", price: { cents: 850 } }

    GET /stock/{id}:
      delay: 140
      body: { units: 42 }

    # Put "body: { average: 4.5 }" in place of the status.
    GET /ratings/{id}:
      delay: 40
      status: 503

    GET /orders:
      delay: 100
      body:
        orders:
          - { number: "1004", total_cents: 2975, parcel_id: P-74 }
          - { number: "1003", total_cents: 1200, parcel_id: P-73 }

    GET /parcels:
      delay: 120
      body:
        parcels:
          - { id: P-73, status: in transit, destination: Ghent }
          - { id: P-74, status: packed, destination: Turin }

- title: A gateway in nine lines
  source: README.md
  wiring: [shop]
  schema: |
    type Query {
      product(id: ID!): Product
      products(search: String): [Product!]
    }
    type Product { id: ID!, name: String, priceCents: Int, maker: Maker }
    type Maker { name: String }
  query: |
    {
      products(search: "tea") { name priceCents maker { name } }
      product(id: "gone") { name }
    }
  context: |
    { "shopUrl": "https://shop.example" }
  mocks: |
    GET /products?q=tea:
      delay: 90
      body:
        - { id: 1, name: Green tea, price_cents: 850, maker_id: 7 }
        - { id: 2, name: Black tea, price_cents: 1200, maker_id: 9 }

    GET /products/{id}:
      delay: 40
      status: 404

    GET /makers:
      delay: 60
      body: [{ id: 7, name: Uji Gardens }, { id: 9, name: Assam Hills }]

- title: Read a book
  source: docs/tutorial.md
  wiring: [read-wiring]
  schema: [read-schema]
  query: [read-query]
  mocks: &books |
    GET /books/1:
      delay: 60
      body: { id: "1", title: Emma, author_id: austen }

    GET /books/2:
      delay: 60
      body: { id: "2", title: Dracula, author_id: stoker }

    GET /books?_page=1:
      delay: 90
      body:
        items: 3
        data:
          - { id: "1", title: Emma, author_id: austen }
          - { id: "2", title: Dracula, author_id: stoker }
          - { id: "3", title: Persuasion, author_id: austen }

    GET /authors:
      delay: 50
      body:
        - { id: austen, name: Jane Austen }
        - { id: stoker, name: Bram Stoker }

    POST /books:
      delay: 80
      status: 201
      body: { id: "4", title: Sanditon, author_id: austen }

    PATCH /books/1:
      delay: 70
      body: { id: "1", title: "Emma: A Novel", author_id: austen }

    DELETE /books/2:
      delay: 40
      body: { id: "2", title: Dracula, author_id: stoker }

- title: Join the author
  source: docs/tutorial.md
  wiring: [read-wiring, join-wiring]
  schema: [read-schema, join-schema]
  query: [join-query]
  mocks: *books

- title: Page through the books
  source: docs/tutorial.md
  wiring: [read-wiring, join-wiring, page-wiring]
  schema: [read-schema, join-schema, page-schema]
  query: [page-query]
  mocks: *books

- title: Create, update and delete
  source: docs/tutorial.md
  wiring: [read-wiring, join-wiring, page-wiring, write-wiring]
  schema: [read-schema, join-schema, page-schema, write-schema]
  query: [write-query]
  mocks: *books

- title: Shared and batched joins
  source: docs/joins.md
  wiring: [joins]
  schema: |
    type Query { books: [Book!] }
    type Book { title: String, publisher: Publisher, author: Author, reviews: [Review!] }
    type Publisher { name: String }
    type Author { name: String }
    type Review { stars: Int }
  query: |
    {
      books {
        title
        publisher { name }
        author { name }
        reviews { stars }
      }
    }
  context: &api |
    { "apiUrl": "https://api.example" }
  mocks: |
    GET /books:
      delay: 70
      body:
        - { id: 1, title: Emma, authorId: 7, publisherId: 1 }
        - { id: 2, title: Persuasion, authorId: 7, publisherId: 1 }
        - { id: 3, title: Dracula, authorId: 9, publisherId: 2 }

    GET /publishers/{id}:
      delay: 50
      body: { name: "Publisher {id}" }

    GET /authors:
      delay: 90
      body:
        authors: [{ id: 7, name: Austen }, { id: 9, name: Stoker }]

    POST /reviews/search:
      delay: 130
      body: [{ bookId: 1, stars: 5 }, { bookId: 1, stars: 4 }]

- title: A 404, a throw and a retry
  source: docs/errors.md
  wiring: [choices]
  schema: |
    type Query {
      book(id: ID!): Book
      order(id: ID!): Order
      offers: [Offer!]
    }
    type Book { title: String }
    type Order { id: ID! }
    type Offer { text: String }
  query: |
    {
      missing: book(id: 9) { title }
      refused: book(id: "x") { title }
      order(id: 5) { id }
      offers { text }
    }
  context: *api
  mocks: |
    GET /books/x:
      delay: 30
      status: 400
      body: { detail: A book's id is a number. }

    GET /books/{id}: { delay: 50, status: 404 }

    GET /orders/{id}: { delay: 70, status: 404 }

    # The first attempt fails, and the second works.
    GET /offers:
      - { delay: 60, status: 503 }
      - { delay: 60, body: [{ text: Three for two }] }

- title: A Relay connection
  source: docs/paging.md
  wiring: [paging, node]
  schema: [schema]
  query: |
    {
      posts(first: 2) {
        totalCount
        edges { node { id title } }
        pageInfo { hasNextPage endCursor }
      }
    }
  context: *api
  mocks: |
    GET /posts?_page=1:
      delay: 80
      body:
        items: 3
        data:
          - { id: 1, title: Hello }
          - { id: 2, title: On engines }
          - { id: 3, title: Moths }

    GET /posts/{id}:
      delay: 50
      body: { id: "{id}", title: "Post {id}" }

- title: An OAuth token
  source: docs/rest.md
  wiring: [oauth]
  schema: |
    type Query { invoice(id: ID!): Invoice }
    type Invoice { id: ID!, total: Float }
  query: |
    {
      first: invoice(id: 1) { id total }
      second: invoice(id: 2) { id total }
    }
  context: |
    {
      "billingUrl": "https://billing.example",
      "tokenUrl": "https://login.example/token",
      "secret": "not-a-real-secret"
    }
  mocks: |
    POST https://login.example/token:
      delay: 90
      body: { access_token: not-a-real-token, token_type: Bearer, expires_in: 3600 }

    GET /invoices/{id}:
      delay: 60
      body: { id: "{id}", total: 19.5 }
