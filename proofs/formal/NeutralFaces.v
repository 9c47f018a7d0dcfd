(** Theorem 4.1 and Proposition 4.2. Under a product of elementary laws, the number of coordinates other than 1 is the
    same in every state. *)

From Gaffke Require Export KadOptimality.

Lemma nonneutral_drop x : nonneutral (1 :: x) = nonneutral x.
Proof. simpl. now cases. Qed.

Lemma nonneutral_keep v x : v <> 1 -> nonneutral (v :: x) = v :: nonneutral x.
Proof. simpl. now cases. Qed.

Lemma nonneutral_ones n : nonneutral (ones n) = [].
Proof. induction n; [easy|]. now rewrite <- IHn, <- (nonneutral_drop (ones n)). Qed.

Lemma nonneutral_input n x : input n x -> input (length (nonneutral x)) (nonneutral x).
Proof. intros [_ H]. split; [easy|]. revert H. apply incl_Forall, incl_filter. Qed.

Lemma nonneutral_perm x : exists n, Permutation x (nonneutral x ++ ones n).
Proof.
  induction x as [|v x [n IH]]; [now exists O|]. destruct (Req_dec v 1) as [->|].
  - exists (S n). rewrite nonneutral_drop. now apply Permutation_cons_app.
  - exists n. rewrite nonneutral_keep by easy. now constructor.
Qed.

Lemma K_nonneutral x : K (nonneutral x) = K x.
Proof. destruct (nonneutral_perm x) as [n H]. now rewrite (K_perm _ _ H), K_ones. Qed.

Definition on_face : rule := fun x => if Nat.eq_dec (length x) 2 then Kad_rule x else K x.

Lemma Kbar_on_face x : Kbar x = on_face (nonneutral x).
Proof.
  unfold Kbar. rewrite <- (K_nonneutral x). destruct (nonneutral x) as [|a [|b [|]]]; [now rewrite <- K_nil | easy..].
Qed.

Lemma drop_neutral_inputs ds : Forall elementary ds ->
  exists ds', Forall elementary ds' /\ forall f, Ex ds (fun x => f (nonneutral x)) = Ex ds' f.
Proof.
  induction 1 as [|[l h] ds Hd _ (ds' & Hds' & IH)]; [now exists []|].
  assert (l = 1 /\ h = 1 \/ l <> 1 /\ h <> 1) as [[-> ->]|[]] by (unfold elementary, proper in Hd; simpl in Hd; lra).
  - exists ds'. split; [easy|]. intros f. rewrite Ex_point, <- IH. apply Ex_ext. intros. now rewrite nonneutral_drop.
  - exists ((l, h) :: ds'). split; [auto|]. intros f. rewrite !Ex_cons, <- !IH.
    f_equal; f_equal; apply Ex_ext; intros; now rewrite nonneutral_keep.
Qed.

Lemma Kbar_range n x : input n x -> 0 < Kbar x <= K x.
Proof.
  intros Hx%nonneutral_input. rewrite Kbar_on_face, <- (K_nonneutral x). unfold on_face.
  destruct (Nat.eq_dec _ 2) as [E|]; [rewrite E in Hx | pose proof (K_range (nonneutral x)); lra].
  split; [|now apply Kad_rule_dominates]. apply input_two in Hx as (a & b & -> & Ha & Hb). now apply Kad_range.
Qed.

Lemma Kbar_merger n : merger n Kbar.
Proof.
  apply merger_by_reduction; [intros x Hx; pose proof (Kbar_range n x Hx); pose proof (K_range x); lra|].
  intros ds alpha _ Hds Halpha. destruct (drop_neutral_inputs ds Hds) as (ds' & Hds' & Hdrop).
  replace (size ds Kbar alpha) with (size ds' on_face alpha)
    by (unfold size; rewrite <- Hdrop; apply Ex_ext; intros; now rewrite Kbar_on_face).
  apply Rle_trans with (size ds' (if Nat.eq_dec (length ds') 2 then Kad_rule else K) alpha).
  - apply size_le; [easy|]. intros x Hx. unfold on_face. rewrite <- (Forall2_same_length _ _ _ Hx).
    now destruct (Nat.eq_dec _ 2).
  - destruct (Nat.eq_dec _ 2) as [E|]; [|now apply K_size].
    apply finite_merger_size; [|easy..]. rewrite E. apply merger_finite, Kad_is_valid_proved.
Qed.

Lemma Kbar_pair a b n : a <> 1 -> b <> 1 -> Kbar (a :: b :: ones n) = Kad a b.
Proof. intros. unfold Kbar. now rewrite !nonneutral_keep, nonneutral_ones. Qed.

Theorem Kbar_improves_K_proved : Kbar_improves_K.
Proof.
  intros n Hn.
  assert (Hstrict : forall a b, 0 < a < 1 -> 1 < b -> Kbar (a :: b :: ones (n - 2)) < K (a :: b :: ones (n - 2))).
  { intros a b Ha Hb. rewrite Kbar_pair, (K_ones [a; b] _ : K (a :: b :: _) = _) by lra.
    apply Kad_dominates_K_proved; try lra. rewrite Rmin_left, Rmax_right; lra. }
  assert (Hdominates : strictly_dominates n Kbar K).
  { split; [intros x Hx; now apply (Kbar_range n)|]. exists (1 / 2 :: 2 :: ones (n - 2)). split; [|apply Hstrict; lra].
    replace n with (S (S (n - 2))) at 1 by lia. repeat (apply input_cons; [lra|]). apply input_ones. }
  split; [apply Kbar_merger|]. split; [easy|]. split; [easy|].
  intros [_ Hbest]. apply (Hbest Kbar); [apply merger_finite, Kbar_merger | easy].
Qed.

Definition constant_ones (n : nat) : list (R * R) := repeat (1, 1) n.

Lemma Ex_constant_ones n ds : forall f, Ex (constant_ones n ++ ds) f = Ex ds (fun x => f (ones n ++ x)).
Proof. induction n as [|n IH]; intros f; [easy|]. cbn [constant_ones repeat app]. now rewrite Ex_point, IH. Qed.

Lemma face_bound n F i j k x y : finite_merger n F -> dominates n F K -> (i + j + k + 2)%nat = n -> 0 <= x -> 0 <= y ->
  Kad x y <= F (ones i ++ x :: ones j ++ y :: ones k).
Proof.
  intros HF HK Hn Hx Hy. set (place z := ones i ++ nth 0 z 0 :: ones j ++ nth 1 z 0 :: ones k).
  assert (Hplace : forall z, input 2 z -> input n (place z) /\ K (place z) = K z).
  { intros z (a & b & -> & Ha & Hb)%input_two. unfold place. cbn [nth]. split; [split|].
    - repeat (rewrite app_length; cbn [length]). unfold ones. rewrite !repeat_length. lia.
    - repeat (apply Forall_app; split; [apply input_ones | constructor; [easy|]]). apply input_ones.
    - rewrite <- (K_ones [a; b] i), <- (K_ones ([a; b] ++ _) j), <- (K_ones (([a; b] ++ _) ++ _) k). apply K_perm.
      rearrange. }
  apply (Kad_least (fun z => F (place z))) with (x := [x; y]); [| |now apply input_pair].
  - apply merger_finite, merger_by_reduction; [intros z Hz; now apply HF, Hplace|].
    intros [|[a1 b1] [|[a2 b2] [|]]] alpha Hlength Hds Halpha; try easy. rewrite !Forall_cons_iff in Hds.
    set (ds := constant_ones i ++ (a1, b1) :: constant_ones j ++ (a2, b2) :: constant_ones k ++ []).
    apply Rle_trans with (size ds F alpha).
    + unfold size, ds. repeat (rewrite Ex_constant_ones || rewrite Ex_cons). rewrite !Ex_nil, app_nil_r. apply Rle_refl.
    + apply finite_merger_size; [| |easy]; unfold ds.
      * repeat (rewrite app_length; cbn [length]). unfold constant_ones. rewrite !repeat_length.
        now replace (i + _)%nat with n by lia.
      * repeat (apply Forall_app; split; [apply Forall_repeat, elementary_point; lra | constructor; [easy|]]).
        rewrite app_nil_r. apply Forall_repeat, elementary_point. lra.
  - intros z [Hz <-]%Hplace. now apply HK.
Qed.

Lemma nonneutral_split x :
  match nonneutral x with
  | [] => exists i, x = ones i
  | v :: rest => exists i y, x = ones i ++ v :: y /\ nonneutral y = rest
  end.
Proof.
  induction x as [|v x IH]; [now exists O|].
  destruct (Req_dec v 1) as [->|]; [rewrite nonneutral_drop | rewrite nonneutral_keep by easy; now exists O, x].
  destruct (nonneutral x);
    [destruct IH as [i ->]; now exists (S i) | destruct IH as (i & y & -> & ?); now exists (S i), y].
Qed.

Lemma atom_bound_nonneutral x : atom_bound (nonneutral x) = atom_bound x.
Proof.
  induction x as [|v x IH]; [easy|]. destruct (Req_dec v 1) as [->|].
  - rewrite nonneutral_drop, atom_bound_cons, Rmax_left; lra.
  - now rewrite nonneutral_keep, !atom_bound_cons, IH.
Qed.

Theorem Kbar_is_optimal_on_faces_proved : Kbar_is_optimal_on_faces.
Proof.
  intros n F HF HK. split; [intros; now apply (face_bound n)|]. intros x Hx Hfew.
  pose proof (merger_atom_bound n F x HF Hx) as Hatom. rewrite <- atom_bound_nonneutral in Hatom.
  pose proof (nonneutral_split x) as Hsplit. pose proof (proj2 (nonneutral_input n x Hx)) as Hsigns. unfold Kbar.
  destruct (nonneutral x) as [|a [|b [|]]]; [easy | | | simpl in Hfew; lia].
  - rewrite K_one. unfold atom_bound in Hatom. simpl in Hatom. lra.
  - destruct Hsplit as (i & y & -> & Hy). pose proof (nonneutral_split y) as Hsplit. rewrite Hy in Hsplit.
    destruct Hsplit as (j & z & -> & Hz). pose proof (nonneutral_split z) as Hsplit. rewrite Hz in Hsplit.
    destruct Hsplit as [k ->]. rewrite !Forall_cons_iff in Hsigns. apply (face_bound n); try easy.
    destruct Hx as [<- _]. repeat (rewrite app_length; cbn [length]). unfold ones. rewrite !repeat_length. lia.
Qed.

Theorem Kbar_is_not_monotone_proved : Kbar_is_not_monotone.
Proof.
  intros n. split.
  - intros x y _ Hperm. rewrite !Kbar_on_face. apply (filter_perm (fun v => holds (v <> 1))) in Hperm.
    fold (nonneutral x) (nonneutral y) in Hperm. unfold on_face. rewrite <- (Permutation_length Hperm).
    destruct (Nat.eq_dec _ 2); [|now apply K_perm]. destruct (nonneutral x) as [|a [|b [|]]]; try easy.
    destruct (Permutation_length_2_inv Hperm) as [-> | ->]; [easy | apply Kad_symmetric].
  - (* Moving a 1 up to 21/20 leaves the face, and K-bar jumps from the golden section to near 2/3. *)
    intros Hn Hmono. specialize (Hmono (1 / 2 :: 2 :: ones (S (n - 3))) (1 / 2 :: 2 :: 21 / 20 :: ones (n - 3))).
    rewrite Kbar_pair, (proj2 golden_cap_proved), Kbar_on_face, !nonneutral_keep, nonneutral_ones in Hmono by lra.
    eapply Rle_not_lt; [apply Hmono|].
    + replace n with (S (S (S (n - 3)))) at 1 by lia. do 2 (apply input_cons; [lra|]). apply input_ones.
    + do 3 (apply Forall2_cons; [lra|]). apply below_refl.
    + change (on_face ?x) with (K x). rewrite (K_perm _ [21 / 20; 1 / 2; 2]) by rearrange.
      pose proof (K_scaling 1 (21 / 20) [1 / 2; 2] ltac:(lra)) as Hscale.
      rewrite K_neutral, K_two_mixed in Hscale by lra.
      assert (sqrt 5 < 9 / 4) by (pose proof (sqrt_sqrt 5); nra).
      replace ((2 - 1) ^ 2 / (2 * (2 - 1 / 2))) with (1 / 3) in Hscale by field. lra.
Qed.
