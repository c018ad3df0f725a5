<?php

// The guide's routes/web.php, in a file of its own so that its `use` lines must be enough.

use App\Http\Controllers\SignedUrlController;
use Illuminate\Support\Facades\Route;

Route::post('/upload/signed-url', SignedUrlController::class)->middleware('auth');

use App\Models\Ticket;
use Illuminate\Http\Request;
use Inertia\Inertia;

Route::get('/tickets/{ticket}', fn (Ticket $ticket) => Inertia::render('Tickets/Edit', [
    'ticket' => ['id' => $ticket->id, 'attachments' => SignedUrlController::view($ticket->attachments ?? [])],
]))->middleware(['auth', 'can:update,ticket']);

Route::put('/tickets/{ticket}', function (Request $request, Ticket $ticket) {
    $files = SignedUrlController::verify($request, 'attachments', keep: $ticket->attachments ?? []);
    $ticket->update(['attachments' => $files]);

    return back();
})->middleware(['auth', 'can:update,ticket']);
